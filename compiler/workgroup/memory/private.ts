// Gives each work-item its own copy of a function's slots.
//
// Where every access to a slot has one size and its address goes nowhere else, the copies are interleaved: element `k`
// of all work-items comes before element `k + 1`. Then an index that they agree on is one vector access.
import { alignUp } from '../../../runtime/format/launch.ts';
import { Builder } from '../../ir/builder.ts';
import { int32, signedOf } from '../../ir/constants.ts';
import { FlowGraph } from '../../ir/flow/graph.ts';
import type { InstructionOf, IrFunction, Value } from '../../ir/nodes.ts';
import { byteSize } from '../../ir/types.ts';
import { replaceUses } from '../../ir/uses.ts';
import { accessedType, isAccess } from '../../optimize/analysis/places.ts';

type Slot = InstructionOf<'slot'>;

/** Room for `count` copies, of which the work-item has number `index`. */
interface Copies {
  readonly base: Value;
  readonly index: Value;
  readonly count: Value;
}

export type Reserve = (builder: Builder, size: number, alignment: number) => Copies;

/** A copy for each lane of a step. The widener multiplies the size of a slot by the width. */
export const reserveInFrame: Reserve = (builder, size, alignment) => ({
  base: builder.slot(size, alignment),
  index: builder.query('lane_id', 0),
  count: builder.query('lane_count', 0),
});

export function copySlots(fn: IrFunction, reserve: Reserve): void {
  const [entry] = fn.blocks;
  const slots = entry.instructions.filter((instruction): instruction is Slot => instruction.kind === 'slot');
  if (slots.length === 0) return;
  const { owners, elementSizes } = traceAddresses(fn, slots);

  const builder = new Builder(fn);
  const rest = entry.instructions.filter((instruction) => instruction.kind !== 'slot');
  entry.instructions = [];
  const replacements = new Map<Value, Value>();
  const interleaved = new Map<Slot, { first: Value; count: Value }>();
  for (const slot of slots) {
    const elementSize = elementSizes.get(slot);
    const size = alignUp(slot.size, elementSize ?? slot.alignment);
    const { base, index, count } = reserve(builder, size, slot.alignment);
    const first = builder.binary('add', base, builder.binary('mul', index, int32(elementSize ?? size)));
    // Arithmetic on the address of an interleaved slot goes on with a plain offset.
    replacements.set(slot, elementSize ? int32(0) : first);
    if (elementSize) interleaved.set(slot, { first, count });
  }

  for (const block of fn.blocks) {
    const instructions = block === entry ? rest : block.instructions.splice(0);
    builder.block = block;
    for (const instruction of instructions) {
      const owner = isAccess(instruction) ? owners.get(instruction.operands[0]) : undefined;
      const copies = owner && interleaved.get(owner);
      if (copies) {
        builder.at = instruction.at;
        const offset = builder.binary('mul', instruction.operands[0], copies.count);
        instruction.operands[0] = builder.binary('add', copies.first, offset);
      }
      block.instructions.push(instruction);
    }
  }
  replaceUses(fn, replacements);
}

/** Finds the slot that each address comes from, and the size of the elements of the slots that can be interleaved. */
function traceAddresses(
  fn: IrFunction,
  slots: readonly Slot[],
): { owners: Map<Value, Slot>; elementSizes: Map<Slot, number> } {
  const graph = new FlowGraph(fn);
  const owners = new Map<Value, Slot>(slots.map((slot) => [slot, slot]));
  const sizes = new Map<Slot, number>();
  const terms = new Map<Slot, Value[]>(slots.map((slot) => [slot, []]));
  const escaped = new Set<Slot | undefined>();
  const escape = (values: readonly Value[]): void => values.forEach((value) => escaped.add(owners.get(value)));
  const choices: (readonly Value[])[] = [];
  const choose = (result: Value, among: readonly Value[]): void => {
    const owner = among.map((value) => owners.get(value)).find((slot) => slot);
    if (owner) owners.set(result, owner);
    choices.push([result, ...among]);
  };

  for (const block of graph.blocks) {
    block.parameters.forEach((parameter, index) =>
      choose(
        parameter,
        graph.incoming(block).map(({ edge }) => edge.args[index]),
      ),
    );
    for (const instruction of block.instructions) {
      const [first, ...others] = instruction.operands;
      const owner = owners.get(first);
      if (isAccess(instruction)) {
        const size = byteSize(accessedType(instruction));
        if (owner && (sizes.get(owner) ?? size) !== size) escaped.add(owner);
        if (owner) sizes.set(owner, size);
        escape(others);
      } else if (instruction.kind === 'select') {
        choose(instruction, others);
      } else if (instruction.kind === 'binary' && (instruction.op === 'add' || (instruction.op === 'sub' && owner))) {
        const both = instruction.operands.flatMap((operand) => owners.get(operand) ?? []);
        if (both.length === 1) {
          owners.set(instruction, both[0]);
          terms.get(both[0])?.push(owner ? others[0] : first);
        } else escape(instruction.operands);
      } else {
        escape(instruction.operands);
      }
    }
    escape(block.terminator.operands);
  }
  for (const choice of choices) if (new Set(choice.map((value) => owners.get(value))).size > 1) escape(choice);

  // Accesses of one size may still overlap, as those of `vload4` do.
  const isElement = (slot: Slot, size: number): boolean =>
    !escaped.has(slot) && (terms.get(slot) ?? []).every((term) => knownFactor(term) % size === 0);
  return { owners, elementSizes: new Map([...sizes].filter(([slot, size]) => isElement(slot, size))) };
}

const LARGEST_FACTOR = 128;

/** A power of two that is sure to divide the value. */
function knownFactor(value: Value, depth = 0): number {
  if (value.kind === 'constant') {
    const low = Number(value.lanes[0] % BigInt(LARGEST_FACTOR));
    return low & -low || LARGEST_FACTOR;
  }
  if (depth === 6 || (value.kind !== 'binary' && value.kind !== 'select')) return 1;
  const [left, right] = value.operands.slice(-2).map((operand) => knownFactor(operand, depth + 1));
  if (value.kind === 'select' || value.op === 'add' || value.op === 'sub') return Math.min(left, right);
  if (value.op === 'and') return Math.max(left, right);
  if (value.op === 'mul') return Math.min(left * right, LARGEST_FACTOR);
  return value.op === 'shl' ? Math.min(left * 2 ** (Number(signedOf(value.operands[1]) ?? 0) & 31), LARGEST_FACTOR) : 1;
}
