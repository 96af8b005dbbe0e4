// Device-side enqueue. The library has ranges and lists of events in words, whatever their width in the module, and
// launches a block as a hidden kernel that takes the bytes of its captures.
import { CHILD } from '../../../runtime/format/device-queue.ts';
import { MAX_GROUP_SIZE, subGroupSizeOf } from '../../../runtime/format/launch.ts';
import type { Parameter } from '../../../runtime/format/manifest.ts';
import { WORD_BYTES } from '../../check/types.ts';
import { Builder, newFunction } from '../../ir/builder.ts';
import { boolean, int32, zero } from '../../ir/constants.ts';
import { type Value, parametersOf } from '../../ir/nodes.ts';
import type { Space } from '../../ir/opcodes.ts';
import { I32, VOID as NO_VALUE } from '../../ir/types.ts';
import { type Memory, copy, displace, privateMemory, store } from '../../lower/memory.ts';
import { callFor, callLibrary, word } from '../library.ts';
import { subGroupsOf } from '../../options/index.ts';
import { type Module, checkAlignment, functionWithId, hasUniformGroups, linkageOf } from '../module.ts';
import { invalid, unsupported } from '../refusal.ts';
import { type Handlers, type Operand, type Site, handlersFor } from '../site.ts';
import {
  INT,
  type Type,
  VOID,
  bytesType,
  expectKind,
  irType,
  numberType,
  partCount,
  partOf,
  sizeOf,
} from '../types.ts';
import { memoryOf, newSlot, read, repeat, write } from '../values.ts';

const DIMENSIONS = 3;
/** A wait list of Physical64 is copied to private memory, and gets this much room unless its length is a constant. */
const MAX_WAITS = 64;
const MAX_CAPTURE_BYTES = 2 ** 20;

/** The arrays of a range, in the order of its members after the number of dimensions. */
const RANGE_ARRAYS = [
  { operand: 2, place: CHILD.globalOffset },
  { operand: 0, place: CHILD.globalSize },
  { operand: 1, place: CHILD.localSize },
];

/** The library functions that take the operands as they are. */
const PLAIN = {
  GetDefaultQueue: 'get_default_queue',
  CreateUserEvent: 'create_user_event',
  IsValidEvent: 'is_valid_event',
  RetainEvent: 'retain_event',
  ReleaseEvent: 'release_event',
  SetUserEventStatus: 'set_user_event_status',
  CaptureEventProfilingInfo: 'capture_event_profiling_info',
};

/** The answers are the same for every block. */
const BLOCK_QUERIES = {
  GetKernelWorkGroupSize: 'get_kernel_work_group_size',
  GetKernelPreferredWorkGroupSizeMultiple: 'get_kernel_preferred_work_group_size_multiple',
};
const RANGE_QUERIES = {
  GetKernelNDrangeSubGroupCount: 'get_kernel_sub_group_count_for_ndrange',
  GetKernelNDrangeMaxSubGroupSize: 'get_kernel_max_sub_group_size_for_ndrange',
};

function pointer(space: Space, target: Type, value: Value): Operand {
  return { type: { kind: 'pointer', space, target, stored: INT.stored }, value };
}

function flag(isSet: boolean): Operand {
  return { type: numberType('bool'), value: boolean(isSet) };
}

function part(builder: Builder, memory: Memory, whole: Type, index: number): Memory & { readonly type: Type } {
  const { type, offset } = partOf(whole, index);
  return { ...displace(builder, memory, offset), type };
}

/** LLVM's translator passes a pointer where the specification has the value. */
function valueAt(site: Site, position: number): Operand {
  const operand = site.operand(position);
  if (operand.type.kind !== 'pointer') return operand;
  const memory = site.memory(position);
  return { type: memory.type, value: read(site.builder, memory, memory.type) };
}

/** Dimensions that are not used get an offset of 0 and sizes of 1, but local sizes that are left open all stay 0. */
function buildRange(site: Site): Value {
  const { builder } = site;
  const range = newSlot(builder, expectKind(site.type, 'struct'));
  const dimensions = partCount(site.operand(0).type) || 1;
  const put = (place: Memory & { readonly type: Type }, value: Value): undefined =>
    write(builder, place, {
      type: place.type,
      value: builder.resize(value, irType(expectKind(place.type, 'number')), false),
    });
  put(part(builder, range, site.type, 0), int32(dimensions));
  RANGE_ARRAYS.forEach(({ operand, place }, index) => {
    const given = site.operand(operand);
    const at = (dimension: number): Value => {
      if (given.type.kind !== 'array') return given.value;
      const element = part(builder, memoryOf(given), given.type, dimension);
      return read(builder, element, element.type);
    };
    const unused =
      place === CHILD.localSize ? builder.compare('ne', at(0), zero(at(0).type)) : boolean(place === CHILD.globalSize);
    const array = part(builder, range, site.type, index + 1);
    for (let dimension = 0; dimension < DIMENSIONS; dimension++) {
      put(part(builder, array, array.type, dimension), dimension < dimensions ? at(dimension) : unused);
    }
  });
  return range.address;
}

/** The library's `ndrange_t` is a piece of a child's record. */
function rangeAt(site: Site, position: number): Operand {
  const { builder } = site;
  const range = valueAt(site, position);
  const words = privateMemory(builder.slot(CHILD.rest - CHILD.workDimensions, WORD_BYTES));
  const move = (from: Memory & { readonly type: Type }, place: number): void => {
    const { value } = word(site, { type: from.type, value: read(builder, from, from.type) });
    store(builder, displace(builder, words, place - CHILD.workDimensions), value);
  };
  move(part(builder, memoryOf(range), expectKind(range.type, 'struct'), 0), CHILD.workDimensions);
  RANGE_ARRAYS.forEach(({ place }, index) => {
    const array = part(builder, memoryOf(range), range.type, index + 1);
    for (let dimension = 0; dimension < DIMENSIONS; dimension++) {
      move(part(builder, array, array.type, dimension), place + dimension * WORD_BYTES);
    }
  });
  return { type: range.type, value: words.address };
}

/** The number of events to wait for, their list, and where the new event goes. A list that is too long becomes null. */
function eventsAt(site: Site, position: number): Operand[] {
  const { builder } = site;
  const count = word(site, site.operand(position));
  const list = site.memory(position + 1);
  const stride = sizeOf(list.type);
  if (stride === WORD_BYTES) return [count, site.operand(position + 1), site.operand(position + 2)];

  const room = count.value.kind === 'constant' ? Math.min(Number(count.value.lanes[0]), 2 ** 16) : MAX_WAITS;
  const words = builder.slot(Math.max(room, 1) * WORD_BYTES, WORD_BYTES);
  const isUsable = builder.binary(
    'and',
    builder.compare('ne', list.address, int32(0)),
    builder.compare('ule', count.value, int32(room)),
  );
  repeat(builder, builder.select(isUsable, count.value, int32(0)), (index) => {
    const entry = (base: Value, bytes: number): Value =>
      builder.binary('add', base, builder.binary('mul', index, int32(bytes)));
    builder.store('private', entry(words, WORD_BYTES), builder.load(I32, list.space, entry(list.address, stride)));
  });
  return [count, pointer('private', list.type, builder.select(isUsable, words, int32(0))), site.operand(position + 2)];
}

/** Defines the kernel that calls a block's function with a private copy of the captures, and gives its symbol. */
function blockKernel(module: Module, id: number, size: number, alignment: number): string {
  const callee = linkageOf(module, id).symbol;
  const name = `${callee}.${size}.kernel`;
  const unnamed = { name: '', typeName: '', qualifiers: [] };
  const parameters = functionWithId(module, id).parameters.map((_, index): Parameter =>
    index > 0
      ? { ...unnamed, kind: 'local' }
      : { ...unnamed, kind: 'value', type: { kind: 'struct', name: '', size, fields: [] } },
  );
  if (parameters.length === 0) invalid('the function of a block takes no captures');
  const builder = new Builder(
    newFunction(
      name,
      parameters.map(() => I32),
      NO_VALUE,
    ),
  );
  const [address, ...locals] = parametersOf(builder.fn);
  const captures = privateMemory(builder.slot(size, alignment));
  copy(builder, captures, { address, space: 'constant', volatile: false }, bytesType(size, undefined));
  builder.call(callee, NO_VALUE, [captures.address, ...locals]);
  builder.return();
  const kernel = {
    name,
    parameters,
    attributes: '',
    uniformGroups: hasUniformGroups(module),
    isBlock: true,
    ...subGroupsOf(module.options),
  } as const;
  module.output.functions.set(name, { ...builder.finish(), kernel, internal: true });
  module.needed.add(id);
  return name;
}

function enqueueKernel(site: Site): Value {
  const { builder, module } = site;
  const [invoke, size, localCount] = [site.literal(6), site.integer(8), site.count - 10];
  if (size > MAX_CAPTURE_BYTES) unsupported(`a block that captures ${size} bytes`);
  const name = blockKernel(module, invoke, size, checkAlignment(site.integer(9) || 1));
  if (localCount !== functionWithId(module, invoke).parameters.length - 1)
    invalid('the block needs a size for each local pointer');
  const localSizes = builder.slot(Math.max(localCount, 1) * WORD_BYTES, WORD_BYTES);
  for (let index = 0; index < localCount; index++) {
    builder.store(
      'private',
      builder.offset(localSizes, index * WORD_BYTES),
      word(site, valueAt(site, 10 + index)).value,
    );
  }
  return callLibrary(site, 'enqueue_kernel', [
    site.operand(0),
    site.operand(1),
    rangeAt(site, 2),
    ...eventsAt(site, 3),
    pointer('constant', numberType('char'), builder.address(name)),
    pointer('generic', VOID, site.memory(7).address),
    word(site, size),
    pointer('private', INT, localSizes),
    word(site, localCount),
    flag(hasUniformGroups(module)),
    flag(module.options.debug),
  ]);
}

export const ENQUEUE: Handlers = {
  ...handlersFor(PLAIN, (site, name) => callFor(site, name, site.operands())),
  ...handlersFor(BLOCK_QUERIES, (site, name) => callLibrary(site, name, [])),
  ...handlersFor(RANGE_QUERIES, (site, name) =>
    callLibrary(site, name, [rangeAt(site, 0), word(site, subGroupSizeOf(site.module.options))]),
  ),
  GetKernelMaxNumSubgroups: ({ module }) => int32(MAX_GROUP_SIZE / subGroupSizeOf(module.options)),
  GetKernelLocalSizeForSubgroupCount(site) {
    const { builder } = site;
    const [count, size] = [site.value(0), subGroupSizeOf(site.module.options)];
    const fits = builder.compare('ule', count, int32(MAX_GROUP_SIZE / size));
    return builder.select(fits, builder.binary('mul', count, int32(size)), int32(0));
  },
  BuildNDRange: buildRange,
  EnqueueKernel: enqueueKernel,
  EnqueueMarker: (site) =>
    callLibrary(site, 'enqueue_marker', [site.operand(0), ...eventsAt(site, 1), flag(site.module.options.debug)]),
};
