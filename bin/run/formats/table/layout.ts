// Which rows of a sheet are data, and which of their columns in which order. A row or a column is passed over only if it
// cannot be data with a mistake in it: that would shift all that follows.
import type { DataType } from '../../../../runtime/format/manifest.ts';
import { warn } from '../../../failure.ts';
import { leavesOf, type Refuse } from '../../numbers.ts';
import type { Row, Sheet } from './cells.ts';
import { isNumber } from './notation.ts';

export interface Layout {
  /** Titles, headers and comments above the data, the nearest first. */
  readonly above: readonly Row[];
  readonly body: readonly Row[];
}

const MISSING = /^(n\/?a|null|none|missing|\?|#N\/A|#[A-Z/0]+[!?])$/i;
/** Such as `$5`, `(4)`, `1.5x` and `about 2.5`. */
const DAMAGED = /^\P{L}*\d\P{L}*\p{Ll}{0,2}$|\s-?\d+[.,]\d+$/u;

const isDoubtful = (cell: string): boolean => isNumber(cell) || MISSING.test(cell) || DAMAGED.test(cell);
const isLabel = (cell: string): boolean => /^\p{L}/u.test(cell) && !isDoubtful(cell);

/** Without the empty cells at its end. */
export const widthOf = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1;

/** pandas numbers the columns of a table that has no names, and leaves the corner above its index empty. */
const numbersColumns = ({ cells }: Row): boolean =>
  cells.length > 1 && cells.every((cell, column) => cell === (column === 0 ? '' : String(column - 1)));

export function findLayout({ rows, comments }: Sheet): Layout {
  // The data starts with the first of the rows that have numbers and the fewest words.
  let [start, fewest] = [rows.length, Infinity];
  for (let index = 0; index < rows.length && fewest > 0; index++) {
    const words = rows[index].cells.filter((cell) => cell && !isNumber(cell)).length;
    if (words < fewest && rows[index].cells.some(isNumber)) [start, fewest] = [index, words];
  }
  const mayBeData = (row: Row, next: Row): boolean =>
    row.cells
      .join(' ')
      .split(/[\s;|]+/)
      .filter(Boolean)
      .every(isNumber) ||
    (widthOf(row) === widthOf(next) &&
      row.cells.some(isDoubtful) &&
      (row.line + 1 === next.line || !isLabel(row.cells[0])));
  if (start === rows.length) start = rows.findIndex(({ cells }) => cells.some(isDoubtful));
  if (start < 0) return { above: [], body: [] };
  while (start > 0 && mayBeData(rows[start - 1], rows[start])) start--;
  if (numbersColumns(rows[start]) && rows[start + 1]?.cells[0] === '0') start++;
  const above = [...rows.slice(0, start), ...comments.filter(({ line }) => line < rows[start].line)];
  return { above: above.sort((first, second) => second.line - first.line), body: rows.slice(start) };
}

/** `Pos X (mm)` is `pos.x`. */
const simplify = (name: string): string => name.toLowerCase().replace(/[(（].*|\[\D.*|[^\p{L}\d]/gu, '');

/** The columns to read, in the order of the element's scalars if a header names those. */
export function chooseColumns(path: string, { above, body }: Layout, element: DataType, refuse: Refuse): number[] {
  const width = widthOf(body[0]);
  const header = above.find((row) => widthOf(row) >= width);
  const filled = body.reduce((most, row) => Math.max(most, widthOf(row)), 0);
  // A column at the end that has a name is one with empty cells, and not the trace of a last separator.
  const named = header && header.cells.length === body[0].cells.length ? widthOf(header) : 0;
  const margin = body.reduce(
    (least, { cells }) => Math.min(least, cells.findIndex(Boolean)),
    body.length > 1 || header ? width : 0,
  );
  const all = Array.from({ length: Math.max(filled, named) }, (_, column) => column).filter(
    (column) => column >= margin || header?.cells[column],
  );

  const isIndex = (column: number): boolean =>
    column === 0 &&
    header?.cells[0] === '' &&
    [0, 1].some((first) => body.every(({ cells }, index) => cells[0] === String(first + index)));
  const holdsLabels = (column: number): boolean =>
    header !== undefined &&
    body.length > 1 &&
    body.some(({ cells }) => cells[column]) &&
    body.every(({ cells }) => !cells[column] || isLabel(cells[column]));
  const columns = all.filter((column) => !isIndex(column) && !holdsLabels(column));

  const chosen = orderByNames(above, columns, element, refuse) ?? columns;
  for (const column of all) {
    if (!chosen.includes(column) && !isIndex(column)) warn(`${path}: column ${column + 1} is left out`);
  }
  return chosen;
}

function orderByNames(
  above: readonly Row[],
  columns: readonly number[],
  element: DataType,
  refuse: Refuse,
): number[] | undefined {
  const leaves = leavesOf(element);
  const isStruct = element.kind === 'struct';
  if (!isStruct && leaves.length !== columns.length) return undefined;
  const matches = above.map(({ line, cells }) => ({
    line,
    found: leaves.map(({ names }) =>
      columns.filter((column) => names.some((name) => name && simplify(name) === simplify(cells[column] ?? ''))),
    ),
  }));
  const whole = matches.find(
    ({ found }) => found.every((each) => each.length === 1) && new Set(found.flat()).size === leaves.length,
  );
  if (whole) return whole.found.flat();
  // Other names are fine, as long as those that the struct has are where it has them.
  const isMisplaced = (column: number, leaf: number): boolean =>
    columns.length % leaves.length !== 0 || columns.indexOf(column) % leaves.length !== leaf;
  const odd = matches.find(({ found }) =>
    found.some((each, leaf) => each.length > 0 && each.every((column) => isMisplaced(column, leaf))),
  );
  if (!odd || !isStruct) return undefined;
  const { names } = leaves.find((_, leaf) => odd.found[leaf].length !== 1) ?? leaves[0];
  return refuse(`line ${odd.line} names members of the struct, but not one column '${names[0]}'`);
}
