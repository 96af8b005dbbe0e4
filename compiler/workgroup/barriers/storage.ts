// Where a group keeps what outlives a region.
//
// What all work-items agree on is kept once. The rest is kept in records of `RECORD_ITEMS` work-items, in which each
// field is an array. A step never straddles two records, so it reads a field with one vector access at a fixed offset.
import { MAX_ALIGNMENT, alignUp } from '../../../runtime/format/launch.ts';
import type { Builder } from '../../ir/builder.ts';
import { int32, zero } from '../../ir/constants.ts';
import { type IrFunction, type Value, newParameter, parametersOf } from '../../ir/nodes.ts';
import { I32, type Type, byteSize, integerType } from '../../ir/types.ts';
import { Extent } from '../memory/layout.ts';

/** The widest step. */
export const RECORD_ITEMS = 16;

export class Storage {
  readonly once = new Extent();
  readonly each = new Extent();

  /** Gives a kernel three last parameters, for the values of `StorageAddresses`. */
  static addParameters(kernel: IrFunction): void {
    parametersOf(kernel).push(newParameter(I32), newParameter(I32), newParameter(I32));
  }

  /** The bytes in a record for each work-item. */
  get itemBytes(): number {
    return alignUp(this.each.size, MAX_ALIGNMENT / RECORD_ITEMS);
  }
}

export interface StorageAddresses {
  readonly once: Value;
  readonly record: Value;
  /** Which of the record's work-items this is. */
  readonly place: Value;
}

export function storageAddresses([once, record, place]: readonly Value[]): StorageAddresses {
  return { once, record, place };
}

export function fieldAddress(builder: Builder, { record, place }: StorageAddresses, offset: number, type: Type): Value {
  const element = builder.binary('mul', place, int32(storedSize(type)));
  return builder.offset(builder.binary('add', record, element), offset * RECORD_ITEMS);
}

/** Truth values are kept as wide as a comparison of two `int`s gives them. */
function storedType(type: Type): Type {
  return type.element === 'i1' ? integerType(32, type.lanes) : type;
}

export function storedSize(type: Type): number {
  return byteSize(storedType(type));
}

export function save(builder: Builder, address: Value, value: Value): void {
  const type = storedType(value.type);
  builder.store('private', address, type === value.type ? value : builder.convert('sext', value, type));
}

export function restore(builder: Builder, address: Value, type: Type): Value {
  const stored = builder.load(storedType(type), 'private', address);
  return stored.type === type ? stored : builder.compare('ne', stored, zero(stored.type));
}
