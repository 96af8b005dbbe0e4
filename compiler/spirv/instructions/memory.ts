// Variables, addresses, loads, stores and copies. Addresses are words in both addressing models: an index is cut to
// 32 bits before it is scaled, so that the optimiser can do all of its arithmetic in that width.
import { int32, integer, signedOf } from '../../ir/constants.ts';
import type { Value } from '../../ir/nodes.ts';
import { I32, I64, I8 } from '../../ir/types.ts';
import { type Memory, copy } from '../../lower/memory.ts';
import { word } from '../library.ts';
import { alignmentFor } from '../module.ts';
import { isDecorated } from '../outline.ts';
import { invalid } from '../refusal.ts';
import { type Handlers, type Operand, type Site, handlersFor } from '../site.ts';
import { type Type, bytesType, elementOf, expectKind, partOf, sizeOf } from '../types.ts';
import { expectAlike, newSlot, read, repeat, write } from '../values.ts';

const VOLATILE_ACCESS = 1;
const ALIGNED_ACCESS = 2;

/** Whether the first index steps over whole objects, as pointer arithmetic does. */
const CHAINS = { AccessChain: false, InBoundsAccessChain: false, PtrAccessChain: true, InBoundsPtrAccessChain: true };

function accessChain(site: Site, stepsOverObjects: boolean): Operand {
  const { builder } = site;
  let { address, type } = site.memory(0);
  let offset = 0;
  let object: Type | undefined;
  site.operands(1).forEach((index, position) => {
    expectKind(index.type, 'number');
    const known = signedOf(index.value);
    const isStep = stepsOverObjects && position === 0;
    // A pointer to the first part of an object often stands for one to all of it.
    object = known === 0n && !isStep ? (object ?? type) : undefined;
    if (type.kind === 'struct' && !isStep) {
      const member = partOf(type, Number(known ?? invalid('the index of a member is not a constant')));
      type = member.type;
      offset += member.offset;
      return;
    }
    if (!isStep) type = elementOf(type);
    if (known !== undefined) offset += Number(BigInt.asIntN(32, known * BigInt(sizeOf(type))));
    else
      address = builder.binary(
        'add',
        address,
        builder.binary('mul', builder.resize(index.value, I32, true), int32(sizeOf(type))),
      );
  });
  return { type: expectKind(site.type, 'pointer'), value: builder.offset(address, offset | 0), object };
}

/** `maskAt` is where the memory operands would start. */
function accessed(site: Site, pointer: number, maskAt: number): Memory & { readonly type: Type } {
  const mask = maskAt < site.count ? site.literal(maskAt) : 0;
  return site.memory(
    pointer,
    (mask & VOLATILE_ACCESS) !== 0 || isDecorated(site.module.outline, site.literal(pointer), 'Volatile'),
  );
}

/** The source has the memory operands of the target, unless it has its own after them. */
function copyMemory(site: Site, size: Value, maskAt: number): undefined {
  const { builder } = site;
  const secondAt = maskAt < site.count ? maskAt + (site.literal(maskAt) & ALIGNED_ACCESS ? 2 : 1) : maskAt;
  const [target, source] = [accessed(site, 0, maskAt), accessed(site, 1, secondAt < site.count ? secondAt : maskAt)];
  if (size.kind === 'constant') {
    const bytes = Number(size.lanes[0]);
    const objects = [site.operand(0).object, site.operand(1).object, target.type];
    copy(
      builder,
      target,
      source,
      bytesType(
        bytes,
        objects.find((object) => object && sizeOf(object) === bytes),
      ),
    );
    return;
  }
  repeat(builder, size, (offset) => {
    const byte = builder.load(I8, source.space, builder.binary('add', source.address, offset), source.volatile);
    builder.store(target.space, builder.binary('add', target.address, offset), byte, target.volatile);
  });
}

export const MEMORY: Handlers = {
  ...handlersFor(CHAINS, accessChain),
  Variable(site) {
    const { space, target } = expectKind(site.type, 'pointer');
    if (space !== 'private') invalid(`a variable in a function cannot be ${space}`);
    const slot = newSlot(
      site.builder,
      target,
      alignmentFor(site.module, site.id, target),
      site.module.outline.names.get(site.id),
    );
    if (site.count > 1) write(site.builder, slot, expectAlike(site.operand(1), target));
    else site.builder.note('unset', [slot.address], sizeOf(target));
    return slot.address;
  },
  Load(site) {
    const memory = accessed(site, 0, 1);
    return expectAlike({ type: memory.type, value: read(site.builder, memory, memory.type) }, site.type);
  },
  Store(site) {
    const memory = accessed(site, 0, 2);
    return write(site.builder, memory, expectAlike(site.operand(1), memory.type));
  },
  CopyMemory: (site) => copyMemory(site, int32(sizeOf(site.memory(0).type)), 2),
  CopyMemorySized: (site) => copyMemory(site, word(site, site.operand(2)).value, 3),
  SizeOf: (site) => int32(sizeOf(site.memory(0).type)),
  PtrDiff(site) {
    const { builder } = site;
    const { address, type } = site.memory(0);
    const [left, right] = [address, site.value(1)].map((pointer) => builder.resize(pointer, I64, false));
    const bytes = builder.binary('sub', left, right);
    return builder.resize(builder.binary('sdiv', bytes, integer(I64, sizeOf(type))), site.irType, true);
  },
};
