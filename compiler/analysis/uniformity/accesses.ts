// How the lanes of a step reach memory. The cost model, the widener and the report all read this one answer.
//
// Contract: the scope is one step. A span or a table lies within `GUARD_BYTES` of an address that a lane asks for.
import { GUARD_BYTES } from '../../../runtime/format/launch.ts';
import { type Access, accessedType, splitAddress } from '../../ir/accesses.ts';
import type { InstructionOf, Value } from '../../ir/nodes.ts';
import { ATOMIC_MOVES, type AtomicOp, FLOAT_ATOMICS } from '../../ir/opcodes.ts';
import { byteSize } from '../../ir/types.ts';
import { trailingZeros } from '../bits.ts';
import { countersOf } from '../counters.ts';
import { readableBytes } from '../memory/aliasing.ts';
import { hasGuardBytes } from '../memory/guarantees.ts';
import { rangeOf } from '../ranges.ts';
import { termsOf } from '../sums.ts';
import type { Divergence } from './divergence.ts';
import { likelyStrides, magnitude } from './likely.ts';
import { UNIFORM } from './shapes.ts';

export type AccessPattern =
  /** One access serves all lanes. Of several values to store, the last lane's stands. */
  | { readonly kind: 'uniform' }
  /** One vector access covers the span of all lanes, with a shuffle unless the stride is the size. */
  | { readonly kind: 'span'; readonly stride: number }
  /** A test at run time chooses between `likely` and an access for each lane. */
  | { readonly kind: 'tested'; readonly likely: number }
  | Table
  /** An access for each lane. */
  | { readonly kind: 'lanes' };

/** All lanes load from a few `v128` at `base + start`, each at its `offset + bias`, and so need only lookups. */
export interface Table {
  readonly kind: 'table';
  readonly base: Value;
  readonly start: number;
  readonly parts: number;
  readonly offset: Value;
  readonly bias: number;
}

/** A load may cover bytes that nobody asked for, up to this many in a row. */
export const MAX_GAP = 12;

const UNMERGEABLE: readonly AtomicOp[] = [...ATOMIC_MOVES, ...FLOAT_ATOMICS];

export class Accesses {
  private readonly divergence: Divergence;
  private counters: Set<Value> | undefined;
  private likely: Map<Value, bigint> | undefined;

  constructor(divergence: Divergence) {
    this.divergence = divergence;
  }

  /** Whether one atomic operation can stand for those of all lanes. */
  isCombinable(atomic: InstructionOf<'atomic'>): boolean {
    const { linear, shapeOf } = this.divergence;
    const merges = linear.used.has(atomic) ? atomic.op === 'add' : !UNMERGEABLE.includes(atomic.op);
    return merges && shapeOf(atomic.operands[0]) === UNIFORM;
  }

  patternOf(access: Access): AccessPattern {
    const { linear, shapeOf, width } = this.divergence;
    const [address] = access.operands;
    const shape = shapeOf(address);
    if (shape === UNIFORM) return { kind: 'uniform' };
    if (typeof shape === 'bigint') {
      return fitsSpan(access, shape, width, this.mayOverreach(access))
        ? { kind: 'span', stride: Number(shape) }
        : { kind: 'lanes' };
    }
    this.likely ??= likelyStrides(linear, shapeOf, width);
    const likely = this.likely.get(address);
    const isWorthTest =
      likely === BigInt(byteSize(accessedType(access))) || (likely === UNIFORM && access.kind === 'load');
    if (isWorthTest) return { kind: 'tested', likely: Number(likely) };
    if (shape === 'stepped' && !this.walksAlongRow(access))
      return { kind: 'tested', likely: byteSize(accessedType(access)) };
    return this.tableOf(access) ?? { kind: 'lanes' };
  }

  /** Whether a load of this pattern cannot trap on the bytes around those that its lanes ask for. */
  mayOverreach({ space }: Access, pattern?: AccessPattern): boolean {
    const { analyses } = this.divergence.linear;
    if (hasGuardBytes(analyses.module, space)) return true;
    if (pattern?.kind !== 'table') return false;
    return pattern.start >= 0 && pattern.start + 16 * pattern.parts <= readableBytes(pattern.base, space, analyses);
  }

  /**
   * A stride that comes as an argument is nearly always 1, unless it is the length of a row. It is taken for that if a
   * loop counter moves the address by one element, as `k` does in `a[id * n + k]`.
   */
  private walksAlongRow(access: Access): boolean {
    const { loops } = this.divergence.linear;
    this.counters ??= new Set(loops.all.flatMap((loop) => countersOf(loop, loops).map(({ parameter }) => parameter)));
    const { counters } = this;
    return termsOf(access.operands[0]).some(
      ({ value, factor }) => counters.has(value) && factor === byteSize(accessedType(access)),
    );
  }

  private tableOf(access: Access): Table | undefined {
    const { linear, shapeOf, width } = this.divergence;
    const { base: sum, offset: constant } = splitAddress(access.operands[0]);
    const size = byteSize(access.type);
    if (access.kind !== 'load' || access.volatile || access.type.lanes > 1 || sum.kind !== 'binary' || sum.op !== 'add')
      return undefined;
    const [base, offset] = shapeOf(sum.operands[0]) === UNIFORM ? sum.operands : sum.operands.toReversed();
    if (shapeOf(base) !== UNIFORM || 2 ** trailingZeros(offset) < size) return undefined;
    const { min, max } = rangeOf(offset);
    const variable =
      base.kind === 'address' && constant % size === 0 ? linear.analyses.module.variables.get(base.symbol) : undefined;
    const first = min - (((min % size) + size) % size);
    const span =
      variable && variable.size < max + size - first
        ? { start: 0, bytes: variable.size, bias: constant }
        : { start: first + constant, bytes: max + size - first, bias: -first };
    const parts = Math.ceil(span.bytes / 16);
    // Each further part costs a lookup and a selection, which is about what one lane costs in a gather.
    return parts > 0 && parts <= Math.min(width, 16 / size) / 2
      ? { kind: 'table', base, offset, parts, start: span.start, bias: span.bias }
      : undefined;
  }
}

function fitsSpan(access: Access, stride: bigint, width: number, mayOverreach: boolean): boolean {
  const type = accessedType(access);
  const size = byteSize(type);
  const distance = Number(magnitude(stride));
  if (distance * width > GUARD_BYTES) return false;
  if (distance === size) return true;
  // A store must leave the gaps alone. A load may read them, which pays while a `v128` holds several lanes.
  // Where a vector cannot be loaded with the gap after it, a span has that trouble in its last lane alone.
  const most = !mayOverreach && type.lanes > 1 && size & (size - 1) ? size + MAX_GAP : 0;
  const isDense = distance <= Math.min(8, 4 * size) || (distance > size && distance <= most);
  return access.kind === 'load' && distance % (type.bits / 8) === 0 && isDense;
}
