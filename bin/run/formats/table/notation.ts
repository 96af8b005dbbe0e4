// How a table writes its numbers: with a decimal point or a decimal comma, and perhaps with marks between thousands.
import { type Scalar, scalarOf } from '../../numbers.ts';

export type DecimalMark = '.' | ',';

const GROUPED: Readonly<Record<DecimalMark, RegExp>> = {
  '.': /^([-+]?[1-9]\d{0,2}(?:[,'’\u00a0\u202f]\d{3})+)(\.\d*)?$/,
  ',': /^([-+]?[1-9]\d{0,2}(?:[.'’\u00a0\u202f]\d{3})+)(,\d*)?$/,
};

export function numberIn(cell: string, mark: DecimalMark): Scalar | undefined {
  const plain = mark === '.' ? scalarOf(cell) : undefined;
  if (plain !== undefined) return plain;
  // The minus sign of typesetters, the wide characters of East Asian keyboards, and Fortran's exponent.
  const text = cell
    .replace('\u2212', '-')
    .replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize('NFKC'))
    .replace(/(?<=[\d.])d(?=[-+]\d+$)/i, 'e');
  const [, whole, fraction = ''] = GROUPED[mark].exec(text) ?? [];
  if (whole) return scalarOf(whole.replace(/[^-\d]/g, '') + fraction.replace(',', '.'));
  return mark === ',' && text.includes('.') ? undefined : scalarOf(text.replace(mark, '.'));
}

export const isNumber = (cell: string): boolean => (numberIn(cell, '.') ?? numberIn(cell, ',')) !== undefined;

/** The mark with which alone the cell is a number. `1,234` and `12` are numbers with either. */
export function markOf(cell: string): DecimalMark | undefined {
  if (!/[.,]/.test(cell)) return undefined;
  const marks = (['.', ','] as const).filter((mark) => numberIn(cell, mark) !== undefined);
  return marks.length === 1 ? marks[0] : undefined;
}
