// The IR has no switch: a tree of comparisons finds the case.
import type { Builder } from '../ir/builder.ts';
import { integer } from '../ir/constants.ts';
import type { Block, Value } from '../ir/nodes.ts';

/** Takes the values from `low` to `high`. */
interface Range {
  readonly low: bigint;
  readonly high: bigint;
  readonly target: Block;
}

/** Up to this many cases are tested one after another; more are first halved. */
const LINEAR_CASES = 3;

/** Ends the current block. No two cases overlap, and `less` orders their bounds. */
export function appendSwitch(
  builder: Builder,
  value: Value,
  less: 'slt' | 'ult',
  cases: readonly Range[],
  otherwise: Block,
): void {
  const search = (sorted: readonly Range[]): void => {
    if (sorted.length > LINEAR_CASES) {
      const middle = sorted.length >> 1;
      const [lower, upper] = [builder.newBlock(), builder.newBlock()];
      builder.branch(builder.compare(less, value, integer(value.type, sorted[middle].low)), lower, upper);
      builder.block = lower;
      search(sorted.slice(0, middle));
      builder.block = upper;
      return search(sorted.slice(middle));
    }
    for (const range of sorted) {
      const next = builder.newBlock();
      builder.branch(isWithin(builder, value, range), range.target, next);
      builder.block = next;
    }
    builder.jump(otherwise);
  };
  search(cases.toSorted((left, right) => (left.low < right.low ? -1 : 1)));
}

function isWithin(builder: Builder, value: Value, { low, high }: Range): Value {
  if (low === high) return builder.compare('eq', value, integer(value.type, low));
  const distance = builder.binary('sub', value, integer(value.type, low));
  return builder.compare('ule', distance, integer(value.type, high - low));
}
