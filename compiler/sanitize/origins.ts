// The origin of a lane is 0, or the number of a read of unwritten memory on which its value depends. These are the rules
// by which a result takes its origins from its operands. Where a built-in may ignore an operand, the origin is dropped.
import type { Builder } from '../ir/builder.ts';
import { allOnes, zero } from '../ir/constants.ts';
import type { Instruction, Value } from '../ir/nodes.ts';
import { I32, type Type, VOID, withLanes } from '../ir/types.ts';
import { sourceName } from '../link/symbols.ts';

const PASSING_KINDS = ['binary', 'unary', 'compare', 'convert', 'bitcast', 'select', 'shuffle', 'reduce'];
const COMBINES_LANES = /^((fast_)?(length|distance)|dot|any|all)$/;
const MAY_IGNORE = /^(__|(bit)?select$|shuffle|cross$|read_image)|(sub|work)_group_/;

export const originType = ({ type }: Value): Type => withLanes(I32, type.lanes);

export function passesOrigins(instruction: Instruction): boolean {
  if (instruction.kind !== 'call' && instruction.kind !== 'map') return PASSING_KINDS.includes(instruction.kind);
  return instruction.type !== VOID && !MAY_IGNORE.test(sourceName(instruction.callee).replace(/^__relaxed_/, ''));
}

/** With `umax`, an origin if any lane has one, and with `umin` if all have. */
export function combineLanes(
  builder: Builder,
  op: 'umin' | 'umax',
  origins: Value,
  first = 0,
  count = origins.type.lanes,
): Value {
  const lanes = Array.from({ length: count }, (_, lane) => builder.extract(origins, first + lane));
  return lanes.reduce((sum, lane) => builder.binary(op, sum, lane));
}

/** For an instruction that `passesOrigins`. */
export function deriveOrigins(builder: Builder, instruction: Instruction, originsOf: (value: Value) => Value): Value {
  const { operands, type } = instruction;
  const none = zero(originType(instruction));
  const all = operands.map(originsOf);
  const widen = (origins: Value): Value => {
    if (origins.type.lanes === type.lanes) return origins;
    return builder.splat(combineLanes(builder, 'umax', origins), type.lanes);
  };
  const either = (parts: readonly Value[]): Value =>
    parts
      .filter(({ kind }) => kind !== 'constant')
      .map(widen)
      .reduce((sum, part) => (sum === none ? part : builder.binary('umax', sum, part)), none);

  switch (instruction.kind) {
    case 'shuffle':
      return builder.shuffle(all, instruction.picks);
    case 'select':
      return either([all[0], builder.select(operands[0], all[1], all[2])]);
    case 'bitcast': {
      // As in memory, a lane counts as unwritten only if all its bytes are.
      const ratio = all[0].type.lanes / type.lanes;
      const lanes = Array.from({ length: type.lanes }, (_, lane) => Math.floor(lane * ratio));
      return builder.join(lanes.map((first) => combineLanes(builder, 'umin', all[0], first, Math.ceil(ratio))));
    }
    case 'binary': {
      const { op } = instruction;
      if (op !== 'and' && op !== 'or' && op !== 'mul') return either(all);
      // A written operand may decide the result alone, as a mask does.
      const deciding = op === 'or' ? allOnes(type) : zero(type);
      const unless = (other: Value, origins: Value): Value =>
        builder.select(builder.compare('eq', other, deciding), none, origins);
      const isClean = (index: number): Value => builder.compare('eq', all[index], none);
      return builder.select(
        isClean(0),
        unless(operands[0], all[1]),
        builder.select(isClean(1), unless(operands[1], all[0]), either(all)),
      );
    }
    case 'call': {
      const takesAll = COMBINES_LANES.test(sourceName(instruction.callee));
      return either(all.filter((origins) => takesAll || [1, type.lanes].includes(origins.type.lanes)));
    }
    default:
      return either(all);
  }
}
