// Loads, stores, gathers, scatters and atomics.
import { GUARD_BYTES, RESERVED_LOW_BYTES } from '../../../runtime/format/launch.ts';
import { hasGuardBytes } from '../../analysis/memory/guarantees.ts';
import type { Instruction, InstructionOf, IrModule, Value } from '../../ir/nodes.ts';
import { I32, type Type, VOID, byteSize, range } from '../../ir/types.ts';
import { type Effect, type Graph, NO_RESULT, type Node, type ResultType, constantBits } from '../graph.ts';
import { extractLane, laneOf, originOf, scalarLoadOp, splat } from './lanes.ts';
import { PART_BITS, PART_BYTES, scalarType } from './parts.ts';
import { type Lane, permute } from './permute.ts';
import type { Values } from './values.ts';

interface Address {
  readonly base: Node;
  readonly offset: number;
}

/**
 * An access adds its offset without wrapping, so `x + c` may become base `x` and offset `c` only if the sum does not
 * wrap, that is, if it is at least `c`. No access starts lower than this, idle lanes before a buffer included,
 * or else anchors.ts mends the offsets.
 */
const MAX_OFFSET = RESERVED_LOW_BYTES - GUARD_BYTES;

function plus({ base, offset }: Address, bytes: number): Address {
  return { base, offset: offset + bytes };
}

/** Moves the constant terms of a sum into the offset. */
function fold(base: Node, offset = 0): Address {
  while (base.op === 'i32.add') {
    const [term, rest] = constantBits(base.args[0]) === undefined ? base.args.toReversed() : base.args;
    const sum = offset + Number(constantBits(term) ?? MAX_OFFSET);
    if (sum >= MAX_OFFSET) break;
    [base, offset] = [rest, sum];
  }
  return { base, offset };
}

function access(graph: Graph, op: string, type: ResultType, effect: Effect, at: Address, ...args: Node[]): Node {
  return graph.fixed({ op, type, effect, args: [at.base, ...args], immediates: [at.offset] });
}

function accessLane(graph: Graph, kind: 'load' | 'store', bits: number, at: Address, { node, index }: Lane): Node {
  return graph.fixed({
    op: `v128.${kind}${bits}_lane`,
    type: kind === 'load' ? 'v128' : NO_RESULT,
    effect: kind === 'load' ? 'reads' : 'writes',
    args: [at.base, node],
    immediates: [at.offset, index],
  });
}

/** The narrowest load that covers `bytes`. One wider than the last store to that memory would have to wait for it. */
function vectorLoadOp(bytes: number): string {
  if (bytes <= 2) return `v128.load${8 * bytes}_splat`;
  return bytes <= 4 ? 'v128.load32_zero' : bytes <= 8 ? 'v128.load64_zero' : 'v128.load';
}

/** The last `bytes` of a vector of `total` bytes that ends at `end`, loaded without touching any others. */
function loadTail(graph: Graph, effect: Effect, end: Address, bytes: number, total: number): Node {
  if (total > PART_BYTES) {
    const node = access(graph, 'v128.load', 'v128', effect, plus(end, -PART_BYTES));
    return permute(
      graph,
      range(PART_BYTES).map((byte) => ({ node, index: (byte + PART_BYTES - bytes) % PART_BYTES })),
    );
  }
  let size = 2 ** Math.floor(Math.log2(bytes));
  let node = access(graph, vectorLoadOp(size), 'v128', effect, plus(end, -bytes));
  for (let done = size; done < bytes; done += size) {
    while (size > bytes - done) size /= 2;
    node = accessLane(graph, 'load', 8 * size, plus(end, done - bytes), { node, index: done / size });
  }
  return node;
}

export function selectLoad(values: Values, load: InstructionOf<'load' | 'store'>, module: IrModule): Node[] {
  const { type, operands, volatile, space } = load;
  const { graph } = values;
  const address = fold(values.scalar(operands[0]));
  const effect = volatile ? 'writes' : 'reads';
  if (type.lanes === 1) return [access(graph, scalarLoadOp(type), scalarType(type), effect, address)];
  const parts: Node[] = [];
  const total = byteSize(type);
  for (let done = 0; done < total; done += PART_BYTES) {
    const bytes = Math.min(total - done, PART_BYTES);
    parts.push(
      Number.isInteger(Math.log2(bytes)) || hasGuardBytes(module, space)
        ? access(graph, vectorLoadOp(bytes), 'v128', effect, plus(address, done))
        : loadTail(graph, effect, plus(address, total), bytes, total),
    );
  }
  return parts;
}

export function selectStore(values: Values, { operands: [pointer, value] }: InstructionOf<'load' | 'store'>): void {
  const { graph } = values;
  const address = fold(values.scalar(pointer));
  const parts = values.parts(value);
  if (value.type.lanes === 1) return storeScalar(graph, value.type, address, parts[0]);
  const total = byteSize(value.type);
  for (let done = 0, size = PART_BYTES; done < total; done += size) {
    while (size > total - done) size /= 2;
    const lane = laneOf(parts, 8 * size, done / size);
    if (size < PART_BYTES) accessLane(graph, 'store', 8 * size, plus(address, done), lane);
    else access(graph, 'v128.store', NO_RESULT, 'writes', plus(address, done), lane.node);
  }
}

function storeScalar(graph: Graph, type: Type, address: Address, scalar: Node): void {
  const { bits } = type;
  const origin = originOf(scalar, type);
  const isCut = bits < 32 && scalar.op === 'i32.and' && constantBits(scalar.args[1]) === BigInt(2 ** bits - 1);
  const op = bits < 32 ? `i32.store${bits}` : `${type.element}.store`;
  if (origin) accessLane(graph, 'store', bits, address, origin);
  else access(graph, op, NO_RESULT, 'writes', address, isCut ? scalar.args[0] : scalar);
}

/** Constants are taken out before the lanes are, so that accesses to neighbouring fields share that work. */
function laneAddresses(values: Values, pointer: Value, offsets: Value): Address[] {
  const { graph } = values;
  const { base, offset } = fold(values.scalar(pointer));
  const addBase = (term: Node): Node => (constantBits(base) === 0n ? term : graph.i32('i32.add', base, term));
  const parts = values.parts(offsets);
  if (offsets.type.lanes === 1) return [fold(addBase(parts[0]), offset)];

  return Array.from({ length: offsets.type.lanes }, (_, position) => {
    const { node, index } = laneOf(parts, 32, position);
    const term = node.op === 'i32x4.add' ? constantBits(node.args[1]) : undefined;
    const sum = offset + Number(term === undefined ? MAX_OFFSET : BigInt.asUintN(32, term >> BigInt(32 * index)));
    const [vector, folded] = sum < MAX_OFFSET ? [node.args[0], sum] : [node, offset];
    const scalar = extractLane(graph, I32, { node: vector, index });
    if (!originOf(scalar, I32) || constantBits(base) === 0n) return fold(addBase(scalar), folded);
    const sums = graph.vector('i32x4.add', vector, splat(graph, I32, base));
    return { base: extractLane(graph, I32, { node: sums, index }), offset: folded };
  });
}

export function selectGather(values: Values, { type, operands: [base, offsets] }: Instruction): Node[] {
  const { graph } = values;
  const addresses = laneAddresses(values, base, offsets);
  if (type.lanes === 1) return [access(graph, scalarLoadOp(type), scalarType(type), 'reads', addresses[0])];
  const parts: Node[] = [];
  addresses.forEach((address, position) => {
    const index = position % (PART_BITS / type.bits);
    const node = index > 0 ? parts.pop() : undefined;
    if (node) parts.push(accessLane(graph, 'load', type.bits, address, { node, index }));
    else parts.push(access(graph, vectorLoadOp(type.bits / 8), 'v128', 'reads', address));
  });
  return parts;
}

export function selectScatter(values: Values, { operands: [base, offsets, data] }: Instruction): void {
  const { graph } = values;
  const { type } = data;
  const parts = values.parts(data);
  laneAddresses(values, base, offsets).forEach((address, position) => {
    const scalar = type.lanes === 1 ? parts[0] : extractLane(graph, type, laneOf(parts, type.bits, position));
    storeScalar(graph, type, address, scalar);
  });
}

export function selectAtomic(values: Values, { op, type, operands }: InstructionOf<'atomic'>): Node {
  const [pointer, ...args] = operands.map((operand) => values.scalar(operand));
  const { element } = type === VOID ? operands[1].type : type;
  const [prefix, load, store, rmw] =
    element === 'i16' ? ['i32', 'load16_u', 'store16', 'rmw16_u'] : [element, 'load', 'store', 'rmw'];
  const name = `${prefix}.atomic.${op === 'load' ? load : op === 'store' ? store : `${rmw}.${op}`}`;
  return access(values.graph, name, type === VOID ? NO_RESULT : scalarType(type), 'writes', fold(pointer), ...args);
}
