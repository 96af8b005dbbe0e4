// "Did you mean" for names that are not known.

/** Edits of one character, a swap of neighbours counting as one. */
function distance(a: string, b: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let row = 1; row <= a.length; row++) {
    const current = [row];
    for (let column = 1; column <= b.length; column++) {
      const replace = previous[column - 1] + (a[row - 1] === b[column - 1] ? 0 : 1);
      const swapped = row > 1 && column > 1 && a[row - 1] === b[column - 2] && a[row - 2] === b[column - 1];
      const swap = swapped ? twoBack[column - 2] + 1 : Infinity;
      current[column] = Math.min(replace, swap, previous[column] + 1, current[column - 1] + 1);
    }
    [twoBack, previous] = [previous, current];
  }
  return previous[b.length];
}

const MOST_EDITS = 3;
const LONGEST_NAME = 100;

/** The end of a message, or nothing if no name is close. Of equally close names the first wins. */
export function suggest(name: string, known: Iterable<string>): string {
  if (name.length > LONGEST_NAME) return '';
  let best = '';
  let limit = Math.min(Math.floor(name.length / 3), MOST_EDITS);
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) > limit) continue;
    const edits = distance(name.toLowerCase(), candidate.toLowerCase());
    if (edits <= limit) [best, limit] = [candidate, edits - 1];
  }
  return best && `; did you mean '${best}'?`;
}
