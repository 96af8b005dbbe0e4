// Finds the edits that turn a module into its relaxed twin, in the form that runtime/format/relaxed.ts applies.
import { leb128 } from '../binary/bytes.ts';

/** After a difference, this many equal bytes count as being in step again. */
const ANCHOR = 6;

/** The two are the same before `start`, from where the first edit counts. */
export function findEdits(from: Uint8Array, to: Uint8Array, start = 0): Uint8Array {
  const edits: number[] = [];
  const agree = (source: number, target: number): boolean => {
    if (source >= from.length || target >= to.length) return source === from.length && target === to.length;
    for (let at = 0; at < ANCHOR; at++) if (from[source + at] !== to[target + at]) return false;
    return true;
  };
  for (let [source, target] = [start, start]; ;) {
    let kept = 0;
    while (source + kept < from.length && from[source + kept] === to[target + kept]) kept++;
    [source, target] = [source + kept, target + kept];
    if (source === from.length && target === to.length) return Uint8Array.from(edits);
    let [dropped, added] = [0, 0];
    // The pairs in the order of their sums.
    while (!agree(source + dropped, target + added))
      [dropped, added] = dropped === 0 ? [added + 1, 0] : [dropped - 1, added + 1];
    edits.push(...leb128(kept), ...leb128(dropped), ...leb128(added), ...to.subarray(target, target + added));
    [source, target] = [source + dropped, target + added];
  }
}
