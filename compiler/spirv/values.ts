// Moves values to and from memory. An aggregate value is the address of a copy that is never written again; the
// optimiser turns most such copies into registers.
import type { Builder } from '../ir/builder.ts';
import { int32 } from '../ir/constants.ts';
import type { Value } from '../ir/nodes.ts';
import { I32 } from '../ir/types.ts';
import { type Memory, allocate, copy, displace, load, store } from '../lower/memory.ts';
import { invalid } from './refusal.ts';
import type { Operand } from './site.ts';
import { type Type, expectData, irType, isAggregate, isAlike, sizeOf } from './types.ts';

export function newSlot(builder: Builder, type: Type, alignment?: number, name?: string): Memory {
  return allocate(builder, expectData(type).stored, alignment, name);
}

/** Where an aggregate value lies. */
export function memoryOf({ value, space = 'private' }: Operand): Memory {
  return { address: value, space, volatile: false };
}

export function expectAlike(operand: Operand, type: Type): Operand {
  return isAlike(operand.type, type) ? operand : invalid('a value is not of the type that its place needs');
}

/** Whether it is held in a word but takes eight bytes in memory, of which the upper four are zero. */
function isPadded(type: Type): boolean {
  return type.kind !== 'number' && irType(type) === I32 && sizeOf(type) === 8;
}

export function read(builder: Builder, memory: Memory, type: Type): Value {
  if (isAggregate(type)) {
    const slot = newSlot(builder, type);
    copy(builder, slot, memory, type.stored);
    return slot.address;
  }
  const { space, address, volatile } = memory;
  return isPadded(type) ? builder.load(I32, space, address, volatile) : load(builder, memory, expectData(type).stored);
}

export function write(builder: Builder, memory: Memory, operand: Operand): undefined {
  const { type, value } = operand;
  if (isAggregate(type)) return void copy(builder, memory, memoryOf(operand), type.stored);
  store(builder, memory, value);
  if (isPadded(type)) store(builder, displace(builder, memory, 4), int32(0));
}

/** A copy of an aggregate value that may be changed. */
export function duplicate(builder: Builder, operand: Operand): Memory {
  const slot = newSlot(builder, operand.type);
  write(builder, slot, operand);
  return slot;
}

/** A value that says all there is to say: an aggregate is then in private memory. */
export function passable(builder: Builder, operand: Operand): Value {
  const isElsewhere = isAggregate(operand.type) && memoryOf(operand).space !== 'private';
  return isElsewhere ? duplicate(builder, operand).address : operand.value;
}

/** Builds a loop that runs `body` for each index below `count`. */
export function repeat(builder: Builder, count: Value, body: (index: Value) => void): void {
  const index = { type: I32 };
  builder.set(index, int32(0));
  builder.if(builder.compare('ne', count, int32(0)), () =>
    builder.doWhile(() => {
      body(builder.get(index));
      builder.set(index, builder.offset(builder.get(index), 1));
      return builder.compare('ult', builder.get(index), count);
    }),
  );
}
