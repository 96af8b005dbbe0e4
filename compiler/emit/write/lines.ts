// The table by which the runtime finds the source line of a trap, from the module's source map.
import type { Line } from '../../../runtime/format/manifest.ts';

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const CONTINUES = 32;

/** Each number has five bits in a digit, the lowest first, and its sign in the lowest bit. */
function numbersOf(segment: string): number[] {
  const numbers: number[] = [];
  let [value, scale] = [0, 1];
  for (const letter of segment) {
    const digit = DIGITS.indexOf(letter);
    [value, scale] = [value + (digit % CONTINUES) * scale, scale * CONTINUES];
    if (digit >= CONTINUES) continue;
    numbers.push(value % 2 ? (1 - value) / 2 : value / 2);
    [value, scale] = [0, 1];
  }
  return numbers;
}

/** A segment holds the changes of the offset, the source and the line. One with only the first is of no line. */
export function linesOf(mappings: string, sources: readonly string[]): Line[] {
  const lines: Line[] = [];
  let [offset, source, line] = [0, 0, 1];
  for (const changes of mappings.split(',').filter(Boolean).map(numbersOf)) {
    [offset, source, line] = [offset, source, line].map((value, index) => value + (changes[index] ?? 0));
    const place = changes.length > 1 ? `${sources[source]}:${line}` : '';
    if (place !== lines.at(-1)?.[1]) lines.push([offset, place]);
  }
  return lines;
}
