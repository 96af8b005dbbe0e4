// Widens loads and stores. `mask` is absent where all lanes are on, and never empty.
//
// An idle lane must not trap or change anything. A span that holds one good address may be read whole, thanks to the
// guard bytes or, where there are none, if it lies in one page. Other idle loads go to address 0, and idle stores to a
// scratch slot. Only memory that this thread has to itself may be read, blended and written back.
import { alignUp } from '../../../runtime/format/launch.ts';
import type { AccessPattern, Accesses, Table } from '../../analysis/uniformity/accesses.ts';
import { UNIFORM } from '../../analysis/uniformity/shapes.ts';
import { type Access, accessedType } from '../../ir/accesses.ts';
import { int32, integer, signedOf, zero } from '../../ir/constants.ts';
import type { Value } from '../../ir/nodes.ts';
import { I32, type Type, VOID, byteSize, integerType, range, withLanes } from '../../ir/types.ts';
import { type Lanes, type Wide, uniform, varying } from './lanes.ts';

/** Memory ends only where a page does. */
const PAGE_BYTES = 65536;

export function widenLoad(
  lanes: Lanes,
  load: Access,
  accesses: Accesses,
  wide: (value: Value) => Wide,
  mask: Value | undefined,
): Wide {
  const { builder } = lanes;
  const pattern = accesses.patternOf(load);
  const mayOverreach = accesses.mayOverreach(load, pattern);
  const address = wide(load.operands[0]);
  const one = (at: Value): Wide => uniform(builder.append(load, load.type, [at]));
  const slowly = (): Value => loadLanes(lanes, load, address, mask, mayOverreach);
  const ifAll = (tests: readonly Value[], quickly: () => Value): Wide => {
    if (tests.length === 0) return varying(quickly());
    const holds = tests.reduce((left, right) => builder.binary('and', left, right));
    return varying(lanes.either(holds, lanes.wideType(load.type), quickly, slowly, true));
  };
  const inOnePage = (start: Value, bytes: number): Value =>
    builder.compare('ule', builder.binary('and', start, int32(PAGE_BYTES - 1)), int32(PAGE_BYTES - bytes));
  const inSpan = (first: Value, stride: number, tests: Value[]): Wide => {
    if (mask && !mayOverreach) {
      const { start, type } = spanOf(lanes, load.type, first, stride);
      tests.push(inOnePage(start, byteSize(type)));
    }
    return ifAll(tests, () => loadSpan(lanes, load, first, stride));
  };
  switch (pattern.kind) {
    case 'uniform':
      return load.volatile && lanes.width > 1 ? varying(lanes.vector(one(address.value))) : one(address.value);
    case 'span':
      return inSpan(address.value, pattern.stride, []);
    case 'table': {
      const { base, start, parts } = pattern;
      const tests = mayOverreach ? [] : [inOnePage(builder.offset(wide(base).value, start), 16 * parts)];
      return ifAll(tests, () => loadFromTable(lanes, load, pattern, wide));
    }
    case 'lanes':
      return varying(slowly());
    case 'tested': {
      const { first, holds } = testStride(lanes, address, pattern.likely, mask);
      return pattern.likely === 0
        ? ifAll([holds], () => lanes.vector(one(first)))
        : inSpan(first, pattern.likely, [holds]);
    }
  }
}

export function widenStore(
  lanes: Lanes,
  store: Access,
  pattern: AccessPattern,
  [address, data]: Wide[],
  mask: Value | undefined,
): void {
  const { builder } = lanes;
  const slowly = (): void => storeLanes(lanes, store, address, data, mask);
  const inSpan = (first: Value, stride: number, holds: Value | undefined): void => {
    const blends = store.space === 'private' || store.space === 'local';
    const conditions = [holds, mask && !blends ? builder.reduce('all', mask) : undefined].filter(
      (test) => test !== undefined,
    );
    const quickly = (): void => storeSpan(lanes, store, first, stride, lanes.vector(data), blends ? mask : undefined);
    if (conditions.length === 0) quickly();
    else
      builder.if(
        conditions.reduce((left, right) => builder.binary('and', left, right)),
        quickly,
        slowly,
        holds !== undefined,
      );
  };
  switch (pattern.kind) {
    case 'uniform':
      builder.append(store, VOID, [address.value, lastOn(lanes, data, mask)]);
      return;
    case 'span':
      return inSpan(address.value, pattern.stride, undefined);
    case 'table':
    case 'lanes':
      return slowly();
    case 'tested': {
      const { first, holds } = testStride(lanes, address, pattern.likely, mask);
      return inSpan(first, pattern.likely, holds);
    }
  }
}

/** The value of the last lane that is on. No instruction picks a lane at run time, so that goes through memory. */
function lastOn(lanes: Lanes, data: Wide, mask: Value | undefined): Value {
  const { builder, width } = lanes;
  if (!mask || data.shape === UNIFORM) return lanes.item(data, width - 1);
  if (mask.kind === 'constant') return lanes.item(data, mask.lanes.lastIndexOf(1n));
  const all = lanes.vector(data);
  const type = withLanes(all.type, all.type.lanes / width);
  const scratch = builder.slot(byteSize(all.type), 16);
  builder.store('private', scratch, all);
  const bits = lanes.bits(mask);
  const last = builder.binary('sub', int32(bits.type.bits - 1), builder.resize(builder.unary('clz', bits), I32, false));
  return builder.load(
    type,
    'private',
    builder.binary('add', scratch, builder.binary('mul', last, int32(byteSize(type)))),
  );
}

/** Whether the lanes that are on lie where `stride` and the first lane put them. */
function testStride(
  lanes: Lanes,
  address: Wide,
  stride: number,
  mask: Value | undefined,
): { first: Value; holds: Value } {
  const { builder } = lanes;
  const first = lanes.item(address, 0);
  if (address.shape === 'stepped') return { first, holds: builder.compare('eq', lanes.stride(address), int32(stride)) };
  const misplaced = builder.compare('ne', address.value, lanes.vector({ shape: BigInt(stride), value: first }));
  return {
    first,
    holds: builder.not(builder.reduce('any', mask ? builder.binary('and', misplaced, mask) : misplaced)),
  };
}

/** Where a span starts, how many elements it has, and which of them each lane of the wide value is. */
function spanOf(lanes: Lanes, type: Type, first: Value, stride: number): { start: Value; type: Type; picks: number[] } {
  const last = lanes.width - 1;
  const step = Math.abs(stride) / (type.bits / 8);
  const picks = range(lanes.width).flatMap((item) =>
    range(type.lanes).map((lane) => (stride < 0 ? last - item : item) * step + lane),
  );
  const start = lanes.builder.offset(first, Math.min(0, stride * last));
  return { start, type: withLanes(type, last * step + type.lanes), picks };
}

function loadSpan(lanes: Lanes, load: Access, first: Value, stride: number): Value {
  const { start, type, picks } = spanOf(lanes, load.type, first, stride);
  const span = lanes.builder.append(load, type, [start]);
  return stride === byteSize(load.type) ? span : lanes.builder.shuffle([span], picks);
}

function storeSpan(
  lanes: Lanes,
  store: Access,
  first: Value,
  stride: number,
  data: Value,
  mask: Value | undefined,
): void {
  const { builder } = lanes;
  if (mask) {
    const load = { ...store, kind: 'load', type: accessedType(store) } as const;
    data = lanes.blend(mask, data, loadSpan(lanes, load, first, stride));
  }
  // The span has no gaps, so its order is that of the lanes or the reverse, which is its own inverse.
  const { start, picks } = spanOf(lanes, accessedType(store), first, stride);
  builder.append(store, VOID, [start, stride < 0 ? builder.shuffle([data], picks) : data]);
}

function loadFromTable(lanes: Lanes, load: Access, table: Table, wide: (value: Value) => Wide): Value {
  const { builder, width } = lanes;
  const { bits } = load.type;
  const length = 128 / bits;
  const offsets = lanes.vector(wide(table.offset));
  const biased = builder.binary('add', offsets, integer(offsets.type, table.bias));
  const indices = builder.resize(
    builder.binary('lshr', biased, integer(offsets.type, Math.log2(bits / 8))),
    integerType(bits, width),
    false,
  );
  const picks = range(alignUp(width, length)).map((lane) => lane % length);
  const candidates = range(table.parts).map((part) => {
    const entries = builder.append(load, withLanes(load.type, length), [
      builder.offset(wide(table.base).value, table.start + 16 * part),
    ]);
    return builder.append({ kind: 'lookup' }, lanes.wideType(load.type), [builder.shuffle([entries], picks), indices]);
  });
  const isFrom = (part: number): Value => builder.compare('slt', integer(indices.type, part * length - 1), indices);
  return candidates.reduce<Value>(
    (chosen, candidate, part) => (part === 0 ? chosen : builder.select(isFrom(part), candidate, chosen)),
    candidates[0],
  );
}

function loadLanes(lanes: Lanes, load: Access, address: Wide, mask: Value | undefined, mayOverreach: boolean): Value {
  const { builder } = lanes;
  const { type } = load;
  if (type.lanes === 3 && type.bits < (mayOverreach ? 32 : 16)) {
    // With one lane more, as for a pixel of three bytes, each work-item's value is one word of a gather.
    const loadWords = (at: Wide): Value => loadLanes(lanes, { ...load, type: withLanes(type, 4) }, at, mask, true);
    const padded = mayOverreach ? loadWords(address) : fromEvenAddresses(lanes, address, loadWords);
    return builder.shuffle(
      [padded],
      range(3 * lanes.width).map((lane) => lane + Math.floor(lane / 3)),
    );
  }
  const { base, offsets } = laneOffsets(lanes, address, mask, () => zero(I32));
  const packed = packedType(load.type);
  if (packed && offsets.shape === 'varying') {
    const gathered = builder.append(
      { kind: 'gather', space: load.space, aliasClass: load.aliasClass },
      lanes.wideType(packed),
      [base, offsets.value],
    );
    return builder.bitcast(gathered, lanes.wideType(load.type));
  }
  const items = range(lanes.width).map((item) =>
    builder.append(load, packed ?? load.type, [builder.binary('add', lanes.item(offsets, item), base)]),
  );
  return builder.bitcast(builder.join(items), lanes.wideType(load.type));
}

/** Gives three bytes at the start of each word. The word at the even address touches no page that they do not. */
function fromEvenAddresses(lanes: Lanes, address: Wide, loadWords: (at: Wide) => Value): Value {
  const { builder } = lanes;
  const addresses = lanes.vector(address);
  const { type } = addresses;
  const even = builder.binary('and', addresses, integer(type, -2));
  const bytes = loadWords(varying(even));
  const words = builder.bitcast(bytes, type);
  const shifted = builder.binary('lshr', words, integer(type, 8));
  return builder.bitcast(builder.select(builder.compare('eq', even, addresses), words, shifted), bytes.type);
}

function storeLanes(lanes: Lanes, store: Access, address: Wide, data: Wide, mask: Value | undefined): void {
  const { builder } = lanes;
  if (mask?.kind === 'constant') {
    for (const item of range(lanes.width).filter((each) => mask.lanes[each])) {
      builder.append(store, VOID, [lanes.item(address, item), lanes.item(data, item)]);
    }
    return;
  }
  const type = accessedType(store);
  const { base, offsets } = laneOffsets(lanes, address, mask, (start) =>
    builder.binary('sub', builder.slot(byteSize(type), 16), start),
  );
  const packed = packedType(type);
  const values = packed && type.lanes > 1 ? varying(builder.bitcast(lanes.vector(data), lanes.wideType(packed))) : data;
  if (packed && offsets.shape === 'varying') {
    builder.append({ kind: 'scatter', space: store.space, aliasClass: store.aliasClass }, VOID, [
      base,
      offsets.value,
      lanes.vector(values),
    ]);
    return;
  }
  for (const item of range(lanes.width)) {
    builder.append(store, VOID, [builder.binary('add', lanes.item(offsets, item), base), lanes.item(values, item)]);
  }
}

/** The scalar that holds one work-item's value, if there is one. */
function packedType(type: Type): Type | undefined {
  if (type.lanes === 1) return type;
  return [2, 4, 8].includes(byteSize(type)) ? integerType(byteSize(type) * 8) : undefined;
}

/** Takes out a constant term, which the fields of one element then add to shared offsets, and redirects idle lanes. */
function laneOffsets(
  lanes: Lanes,
  address: Wide,
  mask: Value | undefined,
  idle: (base: Value) => Value,
): { base: Value; offsets: Wide } {
  const { value } = address;
  const term = value.kind === 'binary' && value.op === 'add' ? signedOf(value.operands[1]) : undefined;
  const splits = value.kind === 'binary' && term !== undefined && term >= 0n && term < 1024n;
  const base = int32(splits ? term : 0);
  const offsets = splits ? { ...address, value: value.operands[0] } : address;
  if (!mask) return { base, offsets };
  return { base, offsets: varying(lanes.blend(mask, lanes.vector(offsets), lanes.vector(uniform(idle(base))))) };
}
