// Where a group keeps what outlives a region.
//
// What all work-items agree on is kept once. The rest is kept in records of several work-items, in which each
// field is an array. A step never straddles two records, so it reads a field with one vector access at a fixed offset.
// After the records, each work-item has bytes of its own, for the private arrays that are not interleaved.
import { MAX_ALIGNMENT, alignUp } from '../../../runtime/format/launch.ts';
import { type Shape, UNIFORM } from '../../analysis/uniformity/shapes.ts';
import type { Builder } from '../../ir/builder.ts';
import { int32, zero } from '../../ir/constants.ts';
import { Extent } from '../../ir/extent.ts';
import { type IrFunction, type Value, newParameter, parametersOf } from '../../ir/nodes.ts';
import { I32, I8, type Type, byteSize, integerType, withLanes } from '../../ir/types.ts';
import type { PlaceSlot } from '../prepare/slots.ts';

/** The widest step, but for those of larger sub-groups. */
export const RECORD_ITEMS = 16;

/** Arrays beyond this many bytes for a work-item are not interleaved, as a record has room for idle work-items too. */
const MAX_INTERLEAVED_BYTES = 16384;

export class Storage {
  readonly once = new Extent();
  readonly each = new Extent();
  readonly own = new Extent();
  /** The work-items of a record. */
  readonly items: number;

  constructor(leastWidth = 1) {
    this.items = Math.max(RECORD_ITEMS, leastWidth);
  }

  /** Gives a kernel further parameters, for the values of `StorageAddresses`. */
  addParameters(kernel: IrFunction): StorageAddresses {
    const added = STORAGE_ADDRESSES.map(() => newParameter(I32));
    parametersOf(kernel).push(...added);
    return this.addressesIn(added);
  }

  addressesIn([once, record, place, own]: readonly Value[]): StorageAddresses {
    return { once, record, place, own, items: this.items };
  }

  /** The bytes in a record for each work-item. */
  get recordItemBytes(): number {
    return alignUp(this.each.size, MAX_ALIGNMENT / RECORD_ITEMS);
  }

  get ownBytes(): number {
    return alignUp(this.own.size, this.own.alignment);
  }

  /** What a launch sets aside. Rows are padded to less than twice their length, and the last record is whole. */
  get demand(): { readonly groupBytes: number; readonly itemBytes: number } {
    return { groupBytes: this.items * this.recordItemBytes, itemBytes: 2 * this.recordItemBytes + this.ownBytes };
  }

  /** Of the `StorageAddresses`, along a row. */
  get shapes(): Shape[] {
    return [UNIFORM, UNIFORM, 1n, BigInt.asIntN(32, BigInt(this.ownBytes))];
  }

  placeSlots(addresses: StorageAddresses): PlaceSlot {
    return (builder, { size, alignment }, elementSize) => {
      if (!elementSize || this.each.size + size > MAX_INTERLEAVED_BYTES) {
        return { first: builder.offset(addresses.own, this.own.place(size, alignment)) };
      }
      const offset = this.each.place(alignUp(size, elementSize), alignment);
      return {
        first: fieldAddress(builder, addresses, offset, withLanes(I8, elementSize)),
        count: int32(this.items),
      };
    };
  }
}

/** What is kept once, the work-item's record, which of the record's work-items it is, and its own bytes. */
export const STORAGE_ADDRESSES = ['once', 'record', 'place', 'own'] as const;
export type StorageAddresses = Readonly<Record<(typeof STORAGE_ADDRESSES)[number], Value>> & Pick<Storage, 'items'>;

export function fieldAddress(
  builder: Builder,
  { record, place, items }: StorageAddresses,
  offset: number,
  type: Type,
): Value {
  const element = builder.binary('mul', place, int32(storedSize(type)));
  return builder.offset(builder.binary('add', record, element), offset * items);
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
