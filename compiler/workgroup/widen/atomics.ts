// Widens atomic operations. Lanes may share an address, so they go one at a time, lowest first.
import { integer, zero } from '../../ir/constants.ts';
import type { InstructionOf, Value } from '../../ir/nodes.ts';
import type { AtomicOp, BinaryOp, CombineOp } from '../../ir/opcodes.ts';
import { I32, range } from '../../ir/types.ts';
import { neutralOf } from './collectives.ts';
import { type Lanes, NOTHING, type Wide, varying } from './lanes.ts';

/** How the operands of several lanes merge into one with the same effect. */
const MERGING_OPS: Partial<Record<AtomicOp, BinaryOp & CombineOp>> = {
  ...{ add: 'add', sub: 'add', and: 'and', or: 'or', xor: 'xor' },
  ...{ smin: 'smin', smax: 'smax', umin: 'umin', umax: 'umax' },
} as const;

export function widenAtomic(
  lanes: Lanes,
  atomic: InstructionOf<'atomic'>,
  operands: Wide[],
  mask: Value | undefined,
  { isUsed, isCombinable }: { isUsed: boolean; isCombinable: boolean },
): Wide {
  const { builder, width } = lanes;
  const op = MERGING_OPS[atomic.op];
  if (op && isCombinable) return combine(lanes, atomic, op, operands, mask);

  const bits = mask && lanes.bits(mask);
  const results = range(width).map((item) => {
    const run = (): Value =>
      builder.append(
        atomic,
        atomic.type,
        operands.map((operand) => lanes.item(operand, item)),
      );
    if (!bits) return run();
    const isOn = builder.compare(
      'ne',
      builder.binary('and', bits, integer(bits.type, 1n << BigInt(item))),
      zero(bits.type),
    );
    if (isUsed) return lanes.either(isOn, atomic.type, run, () => zero(atomic.type));
    builder.if(isOn, run);
    return zero(I32);
  });
  return isUsed ? varying(builder.join(results)) : NOTHING;
}

/**
 * A prefix scan over the lanes gives the operand of the one operation and, for `add`, what each lane would have seen.
 */
function combine(
  lanes: Lanes,
  atomic: InstructionOf<'atomic'>,
  op: BinaryOp & CombineOp,
  [address, operand]: Wide[],
  mask: Value | undefined,
): Wide {
  const { builder, width } = lanes;
  const idle = neutralOf(op, lanes.wideType(atomic.type));
  const terms = mask ? builder.select(mask, lanes.vector(operand), idle) : lanes.vector(operand);
  let sums = terms;
  for (let distance = 1; distance < width; distance *= 2) {
    const shifted = builder.shuffle(
      [idle, sums],
      range(width).map((lane) => width + lane - distance),
    );
    sums = builder.binary(op, sums, shifted);
  }
  const before = builder.append(atomic, atomic.type, [address.value, builder.extract(sums, width - 1)]);
  return varying(builder.binary('add', builder.splat(before, width), builder.binary('sub', sums, terms)));
}
