// From the text of a table to rows of cells, without its comments and empty rows.
import Papa from 'papaparse';
import type { Refuse } from '../../numbers.ts';

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
  readonly isComment?: true;
}

export interface Sheet {
  readonly rows: readonly Row[];
  /** Their text, split as a row is: numpy writes the names of the columns in one. */
  readonly comments: readonly Row[];
  readonly separator: string;
  /** Whether the file says what its separator is, in the first line that Excel reads for that. */
  readonly isDeclared: boolean;
}

/** A spreadsheet's error, such as `#DIV/0!`, is no comment. */
const COMMENT = /^\s*"?(?:#(?!N\/A|[A-Z/0]+[!?])|\/\/|%(?!\s*"?[,;\t]))(.*)/s;
const COMMENT_AFTER_NUMBER = /(?<=\d[,;]?) *(#(?!N\/A|[A-Z/0]+[!?])|\/\/).*/;

const DATE_OR_TIME = /\d+(?:[-/.]\d+){2}|\d+(?::\d+)+/g;
const LETTERS_OF_NUMBERS = /\d[ed]|inf|nan|0x[\da-f]+/gi;
/** The separator shows in this many lines. */
const SAMPLED_LINES = 1000;

/** Judged by the lines of numbers, as a title may hold anything. Where all have a word, the last ones stand for them. */
function findSeparator(lines: readonly string[]): string {
  const withDigits = lines
    .filter(Boolean)
    .slice(0, SAMPLED_LINES)
    .map((line) => line.replace(/"[^"]*"/g, (cell) => (/\d/.test(cell) ? '0' : 'word')).replace(DATE_OR_TIME, 'word'))
    .filter((line) => /\d/.test(line));
  const plain = withDigits.filter((line) => !/\p{L}/u.test(line.replace(LETTERS_OF_NUMBERS, '')));
  const sample = (plain.length > 0 ? plain : withDigits.slice(-2)).join('\n');
  const marked = [';', '|'].find((each) => sample.includes(each));
  if (marked) return marked;
  // Where blanks or tabs alone part some numbers, the commas are within numbers.
  if (plain.length > 0 && /[\d.] +[-+\u2212.\d]/.test(sample)) return ' ';
  if (/[^,\s] *\t[ \t]*[^,\s]/.test(sample)) return '\t';
  return sample.includes(',') ? ',' : /\S +\S/.test(sample) ? ' ' : /\S\t/.test(sample) ? '\t' : ';';
}

function split(lines: readonly string[], separator: string, refuse?: Refuse): Row[] {
  // The parser takes a quote for one only at the very start of a cell.
  const tidy = (line: string): string =>
    separator === ' ' ? line.trim().replace(/[ \t]+/g, ' ') : line.replace(/(?<=^|[,;|\t]) +"/g, '"');
  const { data, errors } = Papa.parse<string[]>(lines.map(tidy).join('\n'), { delimiter: separator, newline: '\n' });
  let next = 1;
  const rows = data.map((cells) => {
    const line = next++;
    for (const cell of cells) if (cell.includes('\n')) next += cell.split('\n').length - 1;
    return { line, cells: cells.map((cell) => cell.trim()) };
  });
  if (errors.length > 0) refuse?.(`line ${rows[errors[0].row ?? 0].line} has a quote that does not end with its cell`);
  // A lone pair of quotes is how a missing value is written in a table of one column.
  return rows.filter(({ line, cells }) => cells.some(Boolean) || lines[line - 1] === '""');
}

export function readSheet(text: string, refuse: Refuse, forced?: string): Sheet {
  const [declaration = '', declared] = /^"?sep=([^\n"])"?.*/i.exec(text) ?? [];
  const all = text.slice(declaration.length).split('\n');
  const lines = all.map((line) => (COMMENT.test(line) ? '' : line.replace(COMMENT_AFTER_NUMBER, '')));
  const separator = forced ?? declared ?? findSeparator(lines);
  const rows = split(lines, separator, refuse);
  const comments = all.flatMap((line, index) => {
    const remark = COMMENT.exec(line)?.[1] ?? '';
    const [row] = remark ? split([remark], remark.includes(separator) ? separator : ' ') : [];
    return row ? [{ ...row, line: index + 1, isComment: true as const }] : [];
  });
  return { rows, comments, separator, isDeclared: declared !== undefined };
}
