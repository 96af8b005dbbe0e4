// Numbers in a text file, as spreadsheets and other programs write them. A file has one separator, and each cell must
// be a plain number: to guess at a decimal comma or an empty cell would shift all that follows.
import { parseScalar, type Scalar } from './numbers.ts';

/** The first of these that occurs parts the cells. Without any, blanks do. */
const SEPARATORS = [';', '\t', ','];

export function parseTable(path: string, text: string): Scalar[] {
  const separator = SEPARATORS.find((each) => text.includes(each));
  const rows = text
    .split('\n')
    .map((line, index) => ({ line, index }))
    .filter(({ line }) => line.trim() !== '')
    .map(({ line, index }) => ({ cells: separator ? line.split(separator) : line.trim().split(/\s+/), index }));
  const allEndInSeparator = rows.every(({ cells }) => cells.at(-1)?.trim() === '');
  return rows.flatMap(({ cells, index }) =>
    cells
      .slice(0, allEndInSeparator ? -1 : undefined)
      .map((cell, column) =>
        parseScalar(`${path}, line ${index + 1}, cell ${column + 1}`, cell.trim().replace(/^"(.*)"$/, '$1')),
      ),
  );
}
