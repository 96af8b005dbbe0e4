// Numbers in a text file, as people, spreadsheets and numpy write them. They are read row by row.
import { decodeSource } from '../../../../compiler/source/decode.ts';
import type { DataType } from '../../../../runtime/format/manifest.ts';
import {
  checkRowLength,
  type Data,
  dataOfScalars,
  formatLeaves,
  isFloating,
  leavesOf,
  type Refuse,
  refuseFile,
  type Scalar,
} from '../../numbers.ts';
import type { Input, Saved } from '../index.ts';
import { readSheet, type Row } from './cells.ts';
import { chooseColumns, findLayout, type Layout, widthOf } from './layout.ts';
import { type DecimalMark, markOf, numberIn } from './notation.ts';

const DECLARE = "a first line 'sep=;' makes commas decimal, and 'sep=,' makes them separators";

/**
 * `1,5` on each line is two columns, unless something speaks for one column with decimal commas: a header of one cell,
 * a line without a comma, or a cell such as `05`. Gives true if two of these do, and refuses the table if one does.
 */
function isOneColumn({ above, body }: Layout, element: DataType, refuse: Refuse): boolean {
  const leaves = leavesOf(element);
  const mayBeFraction = ({ cells }: Row): boolean => /^-?\d+(,\d+(e[-+]?\d+)?)?$/i.test(cells.join(','));
  if (leaves.length > 1 || !isFloating(leaves[0].type.scalar) || !body.every(mayBeFraction)) return false;
  const hasHeader = above[0]?.line === body[0].line - 1 && !above[0].isComment && above[0].cells.length === 1;
  const odd = body.find(({ cells }, index) =>
    cells.length === 1 ? index < body.length - 1 : /^0\d/.test(cells[1]) || cells[0] === '-0',
  );
  if (above[0]?.cells.length === 2 && !above[0].isComment) return false;
  if (hasHeader !== (odd !== undefined)) {
    refuse(`line ${(odd ?? body[0]).line} may be of one column with decimal commas, or of two: ${DECLARE}`);
  }
  return hasHeader;
}

/** The first cell that shows it decides. Failing that, semicolons are used where the comma is decimal. */
function findDecimalMark(
  body: readonly Row[],
  columns: readonly number[],
  separator: string,
  refuse: Refuse,
): DecimalMark {
  let doubt: string | undefined;
  for (const { line, cells } of body) {
    for (const cell of columns.map((column) => cells[column] ?? '')) {
      const mark = markOf(cell);
      if (mark) return mark;
      if (cell.includes(',') && numberIn(cell, ',') !== undefined) doubt ??= `line ${line} has '${cell}'`;
    }
  }
  if (!doubt) return '.';
  if (separator === ';') return ',';
  return refuse(
    `${doubt}, whose comma may be decimal or mark thousands: save the numbers without such marks, or with points`,
  );
}

function checkWidths(body: readonly Row[], refuse: Refuse): void {
  const [first] = body;
  const cells = (count: number): string => (count === 1 ? '1 cell' : `${count} cells`);
  for (const row of body) {
    const isLong = widthOf(row) > first.cells.length;
    const isShort = row.cells.length < widthOf(first) && row !== body.at(-1);
    if (isLong || isShort)
      refuse(`line ${row.line} has ${cells(widthOf(row))}, and line ${first.line} has ${widthOf(first)}`);
  }
}

export function read({ path, bytes, element }: Input): Data {
  const refuse = refuseFile(path);
  const { text } = decodeSource(path, bytes);
  let sheet = readSheet(text, refuse);
  let layout = findLayout(sheet);
  if (layout.body.length === 0) refuse('there are no numbers');
  if (sheet.separator === ',' && !sheet.isDeclared && isOneColumn(layout, element, refuse)) {
    sheet = readSheet(text, refuse, ';');
    layout = findLayout(sheet);
  }
  const { body } = layout;
  checkWidths(body, refuse);
  const columns = chooseColumns(path, layout, element, refuse);
  const mark = findDecimalMark(body, columns, sheet.separator, refuse);

  const scalars: Scalar[] = [];
  const refuseCell: Refuse = (problem, index) => {
    if (index === undefined) return refuse(problem);
    const [{ line }, column] = [body[Math.floor(index / columns.length)], columns[index % columns.length]];
    return refuse(`line ${line}, cell ${column + 1}: ${problem}`);
  };
  for (const row of body) {
    for (const [index, column] of columns.entries()) {
      if (row === body.at(-1) && columns.slice(index).every((each) => each >= row.cells.length)) break;
      const cell = row.cells[column] ?? '';
      scalars.push(numberIn(cell, mark) ?? refuseCell(faultOf(cell, mark), scalars.length));
    }
  }
  const data = dataOfScalars(element, scalars, refuseCell);
  if (body.length > 1) checkRowLength(path, columns.length, element);
  return data;
}

function faultOf(cell: string, mark: DecimalMark): string {
  if (!cell) return 'it is empty';
  const hint = markOf(cell) ? ` with a decimal ${mark === '.' ? 'point' : 'comma'}, as others in the table are` : '';
  return `'${cell.slice(0, 40)}' is not a number${hint}`;
}

export function write({ path, data }: Saved): string {
  const separator = /\.tsv$/i.test(path) ? '\t' : ', ';
  return formatLeaves(data)
    .map((cells) => `${cells.join(separator)}\n`)
    .join('');
}
