// Widens the collectives. A step holds one or more whole sub-groups, each of which works by itself.
import type { Divergence } from '../../analysis/uniformity/divergence.ts';
import { UNIFORM } from '../../analysis/uniformity/shapes.ts';
import type { Builder } from '../../ir/builder.ts';
import { float, int32, integer } from '../../ir/constants.ts';
import type { InstructionOf, Value } from '../../ir/nodes.ts';
import type { CombineOp } from '../../ir/opcodes.ts';
import { type Type, range } from '../../ir/types.ts';
import { widenExchange } from './exchange.ts';
import { type Lanes, type Wide, uniform, varying } from './lanes.ts';

export function widenCollective(
  lanes: Lanes,
  { linear, shapeOf }: Divergence,
  instruction: InstructionOf<'exchange' | 'ballot' | 'combine'>,
  [operand, parameter]: Wide[],
  mask: Value | undefined,
): Wide {
  const { subGroupSize: size } = linear.fn;
  if (!size || lanes.width % size !== 0) throw new Error(`a step of ${lanes.width} would split a sub-group`);
  if (instruction.kind === 'exchange' && operand.shape === UNIFORM) return operand;
  const all = (): Value => {
    const { builder } = lanes;
    if (instruction.kind === 'exchange') return widenExchange(lanes, size, instruction, operand, parameter);
    const given = lanes.vector(operand);
    if (instruction.kind === 'ballot') return ballot(lanes, size, mask ? builder.binary('and', mask, given) : given);
    const { name, op } = instruction;
    const terms = mask ? builder.select(mask, given, neutralOf(op, given.type)) : given;
    if (name === 'reduce') return reduce(lanes, size, op, terms, parameter);
    return scan(lanes, size, op, name === 'scan_inclusive' ? terms : shiftUp(lanes, size, op, terms));
  };
  const result = varying(all());
  return shapeOf(instruction) === UNIFORM ? uniform(lanes.item(result, 0)) : result;
}

/** The value that leaves any other as it is. */
export function neutralOf(op: CombineOp, type: Type): Value {
  const signBit = 1n << BigInt(type.bits - 1);
  switch (op) {
    case 'add':
    case 'or':
    case 'xor':
    case 'umax':
      return integer(type, 0);
    case 'mul':
      return integer(type, 1);
    case 'and':
    case 'umin':
      return integer(type, -1);
    case 'smin':
      return integer(type, signBit - 1n);
    case 'smax':
      return integer(type, signBit);
    case 'fadd':
      return float(type, -0);
    case 'fmul':
      return float(type, 1);
    case 'fmin':
    case 'fmax':
      return float(type, NaN);
  }
}

function apply(builder: Builder, op: CombineOp, left: Value, right: Value): Value {
  if (op !== 'fmin' && op !== 'fmax') return builder.binary(op, left, right);
  const chosen = builder.binary(op === 'fmin' ? 'pmin' : 'pmax', left, right);
  return builder.select(builder.compare('feq', left, left), chosen, right);
}

function ballot(lanes: Lanes, size: number, votes: Value): Value {
  const { builder, width } = lanes;
  const wordLanes = Math.min(size, 32);
  const words = range(width / wordLanes).map((word) =>
    builder.reduce('bitmask', lanes.slice(varying(votes), word * wordLanes, wordLanes).value),
  );
  const picks = range(width).flatMap((lane) => (size > 32 ? [0, 1] : [Math.floor(lane / size), words.length]));
  return builder.shuffle([...words, int32(0)], picks);
}

/** Whole parts are combined first. Both lanes of a pair compute the same, so each such stage halves the parts that differ. */
const DISTANCES = [32, 16, 8, 4, 1, 2];

function reduce(lanes: Lanes, size: number, op: CombineOp, terms: Value, cluster: Wide): Value {
  const { builder, width } = lanes;
  const clusterSize = cluster.shape === UNIFORM ? cluster.value : lanes.vector(cluster);
  for (const distance of DISTANCES.filter((each) => each < size)) {
    const pick = (bit: number): Value =>
      builder.shuffle(
        [terms],
        range(width).map((lane) => (lane & ~distance) | bit),
      );
    const isWithin = builder.compare('ult', integer(clusterSize.type, distance), clusterSize);
    terms = builder.select(isWithin, apply(builder, op, pick(0), pick(distance)), terms);
  }
  return terms;
}

/** Sklansky's scan: the upper half of each run takes in the total of the lower half, and the runs then double. */
function scan({ builder, width }: Lanes, size: number, op: CombineOp, terms: Value): Value {
  for (let half = 1; half < size; half *= 2) {
    const totals = builder.shuffle(
      [terms],
      range(width).map((lane) => lane - (lane % (2 * half)) + half - 1),
    );
    terms = builder.shuffle(
      [terms, apply(builder, op, totals, terms)],
      range(width).map((lane) => (lane & half ? width + lane : lane)),
    );
  }
  return terms;
}

/** What an exclusive scan starts from, where that is not the neutral value. */
const IDENTITIES: Partial<Record<CombineOp, number>> = { fadd: 0, fmin: Infinity, fmax: -Infinity };

function shiftUp({ builder, width }: Lanes, size: number, op: CombineOp, terms: Value): Value {
  const identity = IDENTITIES[op];
  return builder.shuffle(
    [terms, identity === undefined ? neutralOf(op, terms.type) : float(terms.type, identity)],
    range(width).map((lane) => (lane % size === 0 ? width : lane - 1)),
  );
}
