// Interleaves the work-items' copies of a slot: element `k` of all of them comes before element `k + 1`. Then an index
// that they agree on is one vector access.
//
// That needs every access to be known. A helper that is given the address gets a variant which takes it as interleaved,
// with the number of copies as a further argument. An access of several elements is cut up.
import { divisorOf } from '../../analysis/bits.ts';
import type { Analyses } from '../../analysis/index.ts';
import type { MemoryObject } from '../../analysis/memory/pointers.ts';
import { isRare } from '../../analysis/rarity.ts';
import { accessedType } from '../../ir/accesses.ts';
import { Builder } from '../../ir/builder.ts';
import { type Call, functionNamed } from '../../ir/calls.ts';
import { cloneFunction } from '../../ir/clone.ts';
import { int32 } from '../../ir/constants.ts';
import {
  type Instruction,
  type IrFunction,
  type Value,
  newInstruction,
  newParameter,
  parametersOf,
} from '../../ir/nodes.ts';
import { rewriteInstructions } from '../../ir/rewrite.ts';
import { I32, VOID, byteSize, integerType, range, withLanes } from '../../ir/types.ts';
import { replaceUses } from '../../ir/uses.ts';
import { joinBytes, sliceBytes } from '../../optimize/memory/bytes.ts';

export interface Interleaving {
  /** The address of the work-item's first element, whose others are `count` elements apart. */
  readonly first: Value;
  readonly count: Value;
  readonly elementSize: number;
}

/** Smaller elements are not worth cutting an access up for. */
const LEAST_CUT = 4;
/** The longest chain of calls that an address is followed into. */
const MAX_DEPTH = 16;

/** How many accesses of each size an object has, in a function and in those that it passes the address to. */
interface Usage {
  readonly sizes: ReadonlyMap<number, number>;
  /** A power of two that divides all sizes and offsets. */
  readonly alignment: number;
}

/** For each parameter that was asked about. */
const usages = new WeakMap<IrFunction, Map<number, Usage | undefined>>();

/** Present if the object can be interleaved, and most of its accesses are then one element. */
export function elementSizeOf(object: MemoryObject, analyses: Analyses): number | undefined {
  const usage = usageOf(object, analyses);
  if (!usage?.sizes.size) return undefined;
  const { sizes, alignment } = usage;
  const whole = sizes.get(alignment) ?? 0;
  const all = [...sizes.values()].reduce((sum, count) => sum + count);
  return whole === all || (alignment >= LEAST_CUT && 2 * whole >= all) ? alignment : undefined;
}

function usageOf({ isFollowed, accesses, distances, passes }: MemoryObject, analyses: Analyses): Usage | undefined {
  if (!isFollowed) return undefined;
  const sizes = new Map<number, number>();
  const note = (count: number, size: number): void => void sizes.set(size, (sizes.get(size) ?? 0) + count);
  let bits = distances.reduce((all, distance) => all | divisorOf(distance), 2 ** 30);
  for (const { access } of accesses) note(1, byteSize(accessedType(access)));
  for (const { call, index } of passes) {
    const inner = usageThrough(functionNamed(analyses.module, call.callee), index, analyses);
    if (!inner) return undefined;
    inner.sizes.forEach(note);
    bits |= inner.alignment;
  }
  for (const size of sizes.keys()) bits |= size;
  return { sizes, alignment: bits & -bits };
}

function usageThrough(callee: IrFunction, index: number, caller: Analyses): Usage | undefined {
  const known = usages.get(callee) ?? new Map<number, Usage | undefined>();
  usages.set(callee, known);
  if (!known.has(index)) {
    const mayVary = !isRare(callee) && caller.of(callee).summary.depth <= MAX_DEPTH;
    const copy = mayVary ? withSlotsFor([index], callee, callee.name, caller) : undefined;
    known.set(index, copy && usageOf(copy.objects[0], copy.analyses));
  }
  return known.get(index);
}

/** A copy in which a slot stands for each of some parameters, so that their addresses are followed as the caller's is. */
function withSlotsFor(
  indices: readonly number[],
  callee: IrFunction,
  name: string,
  caller: Analyses,
): { analyses: Analyses; objects: MemoryObject[] } {
  const fn = cloneFunction(callee, name);
  const slots = indices.map(() => newInstruction({ kind: 'slot', size: 0, alignment: 1 }, I32, [], undefined));
  replaceUses(fn, new Map(indices.map((index, at) => [parametersOf(fn)[index], slots[at]])));
  fn.blocks[0].instructions = [...slots, ...fn.blocks[0].instructions];
  const analyses = caller.of(fn);
  return { analyses, objects: slots.flatMap((slot) => analyses.pointers.objectAt(slot) ?? []) };
}

/** The objects' slots go, and arithmetic on their addresses goes on with a plain offset. */
export function interleave(analyses: Analyses, objects: ReadonlyMap<MemoryObject, Interleaving>): void {
  if (objects.size === 0) return;
  /** For each access and call, the operands that are such offsets. */
  const users = new Map<Instruction, Map<number, Interleaving>>();
  const offsets = new Map<Value, Value>();
  for (const [{ root, accesses, passes }, interleaving] of objects) {
    offsets.set(root, int32(0));
    for (const { access } of accesses) users.set(access, new Map([[0, interleaving]]));
    for (const { call, index } of passes) users.set(call, (users.get(call) ?? new Map()).set(index, interleaving));
  }
  replaceUses(analyses.fn, offsets);
  rewriteInstructions(analyses.fn, (user, builder) => {
    const operands = users.get(user);
    if (!operands) return offsets.has(user) ? 'drop' : undefined;
    if (user.kind === 'call') return callVariant(builder, user, operands, analyses);
    const [interleaving] = operands.values();
    return accessElements(builder, user, interleaving);
  });
}

function addressOf(builder: Builder, offset: Value, { first, count }: Interleaving): Value {
  return builder.binary('add', first, builder.binary('mul', offset, count));
}

function accessElements(builder: Builder, access: Instruction, interleaving: Interleaving): Value | 'drop' {
  const { elementSize } = interleaving;
  const [offset, data] = access.operands;
  const type = accessedType(access);
  const lanes = (8 * elementSize) / type.bits;
  const element = lanes < 1 ? integerType(8 * elementSize) : withLanes(type, lanes);
  const count = byteSize(type) / elementSize;
  const results = range(count).map((index) => {
    const address = addressOf(builder, builder.offset(offset, index * elementSize), interleaving);
    if (access.kind === 'load') return builder.append(access, element, [address]);
    return builder.append(access, VOID, [
      address,
      count === 1 ? data : sliceBytes(builder, data, index * elementSize, element),
    ]);
  });
  if (access.kind === 'store') return 'drop';
  return count === 1 ? results[0] : joinBytes(builder, results, type);
}

function callVariant(
  builder: Builder,
  call: Call,
  given: ReadonlyMap<number, Interleaving>,
  caller: Analyses,
): Value | 'drop' {
  const { module } = caller;
  const inOrder = [...given].sort(([one], [other]) => one - other);
  const name = `${call.callee}.interleaved(${inOrder.map(([index, { elementSize }]) => `${index}:${elementSize}`).join()})`;
  if (!module.functions.has(name)) {
    const { analyses, objects } = withSlotsFor(
      inOrder.map(([index]) => index),
      functionNamed(module, call.callee),
      name,
      caller,
    );
    const parameters = parametersOf(analyses.fn);
    const inner = inOrder.map(([index, { elementSize }]) => ({
      first: parameters[index],
      count: newParameter(I32),
      elementSize,
    }));
    parameters.push(...inner.map(({ count }) => count));
    interleave(analyses, new Map(objects.map((object, at) => [object, inner[at]])));
    analyses.forget();
    module.functions.set(name, analyses.fn);
  }
  const args = call.operands.map((operand, index) => {
    const interleaving = given.get(index);
    return interleaving ? addressOf(builder, operand, interleaving) : operand;
  });
  const result = builder.call(name, call.type, [...args, ...inOrder.map(([, { count }]) => count)]);
  return call.type === VOID ? 'drop' : result;
}
