// The `__ir_` names, through which the library reaches the IR's operations. Programs cannot use them.
import {
  ATOMIC_MOVES,
  FLOAT_ATOMICS,
  isAmong,
  ATOMIC_OPS,
  type AtomicOp,
  BASES,
  BINARY_OPS,
  COMBINATIONS,
  COMBINE_OPS,
  EXCHANGE_OPS,
  QUERIES,
  UNARY_OPS,
} from '../../ir/opcodes.ts';
import type { Location } from '../../source/location.ts';
import { integerValue } from '../constants/fold.ts';
import { type Context, fail } from '../context.ts';
import { convertImplicitly, reinterpret } from '../expressions/conversions.ts';
import { isScalar, isVector, quote } from '../relations.ts';
import type { Expression, Intrinsic } from '../tree.ts';
import { BOOL, type NumberType, type Type, UINT, VOID, isAggregate, numberType, pointerTo, sizeOf } from '../types.ts';
import { type Call, requireCount } from './index.ts';

export function intrinsicNode(
  intrinsic: Intrinsic,
  operands: readonly Expression[],
  type: Type,
  at: Location,
): Expression {
  return { kind: 'intrinsic', intrinsic, arguments: operands, type, at };
}

function isKeyOf<Table extends object>(table: Table, key: PropertyKey): key is keyof Table {
  return Object.hasOwn(table, key);
}

/** Nothing is promoted: all operands take the type of the first vector, or else of the first that is no constant. */
function operation(
  site: Call,
  intrinsic: Intrinsic,
  count: number,
  on: 'integer' | 'word' | 'bits' | 'float',
): Expression {
  const { context, name, values, at } = site;
  requireCount(site, count);
  const { type } =
    values.find((value) => isVector(value.type)) ?? values.find((value) => value.kind !== 'constant') ?? values[0];
  if (
    type.kind !== 'number' ||
    type === BOOL ||
    type.scalar === 'half' ||
    (type.family === 'float') !== (on === 'float')
  ) {
    fail(context, at, `'${name}' does not take ${quote(type)}`);
  }
  return intrinsicNode(
    intrinsic,
    values.map((value) => convertImplicitly(context, value, type, `in '${name}'`)),
    type,
    at,
  );
}

function atomic(site: Call, op: AtomicOp): Expression {
  const { context, name, values, at } = site;
  requireCount(site, op === 'load' ? 1 : op === 'cmpxchg' ? 3 : 2);
  const [address, ...rest] = values;
  const pointer = address.type;
  if (pointer.kind !== 'pointer') fail(context, at, `'${name}' needs a pointer, not ${quote(pointer)}`);
  const type = pointer.target.kind === 'atomic' ? pointer.target.value : pointer.target;
  const fits = ({ laneBytes, family }: NumberType): boolean =>
    isAmong(ATOMIC_MOVES, op) ? laneBytes >= 2 : laneBytes >= 4 && (family === 'float') === isAmong(FLOAT_ATOMICS, op);
  if (!isScalar(type) || !fits(type)) fail(context, at, `'${name}' does not take ${quote(pointer)}`);
  const word = numberType(type.laneBytes === 2 ? 'ushort' : type.laneBytes === 4 ? 'uint' : 'ulong');
  const operands = rest.map((value) => reinterpret(convertImplicitly(context, value, type, `in '${name}'`), word));
  const node = intrinsicNode(
    { kind: 'atomic', op, space: pointer.space },
    [address, ...operands],
    op === 'store' ? VOID : word,
    at,
  );
  return op === 'store' ? node : reinterpret(node, type);
}

/** `name` is that of an intrinsic without its prefix, such as `exchange_xor` or `scan_inclusive_add`. */
function collective(site: Call, name: string): Expression | undefined {
  const { context, values, at } = site;
  const node = (intrinsic: Intrinsic, result: Type, ...types: Type[]): Expression => {
    requireCount(site, types.length);
    const operands = values.map((value, index) => convertImplicitly(context, value, types[index], `in '${site.name}'`));
    return intrinsicNode(intrinsic, operands, result, at);
  };
  if (name === 'ballot') return node({ kind: name }, numberType('uint', 2), BOOL);
  const type = values.at(0)?.type;
  if (type?.kind !== 'number') return undefined;
  const exchange = EXCHANGE_OPS.find((op) => name === `exchange_${op}`);
  if (exchange) return node({ kind: 'exchange', op: exchange }, type, type, UINT);

  const combination = COMBINATIONS.find((each) => name.startsWith(`${each}_`));
  if (!combination) return undefined;
  const operator = name.slice(combination.length + 1);
  const op = (type.family === 'float' ? [`f${operator}`] : [type.family[0] + operator, operator]).find((each) =>
    isKeyOf(COMBINE_OPS, each),
  );
  if (!op || type.scalar === 'half') fail(context, at, `'${site.name}' does not take ${quote(type)}`);
  return node({ kind: 'combine', name: combination, op }, type, type, ...(combination === 'reduce' ? [UINT] : []));
}

/** Undefined if the name is no intrinsic here. */
export function intrinsic(site: Call): Expression | undefined {
  const { context, values, at } = site;
  if (!context.isLibrary || !site.name.startsWith('__ir_')) return undefined;
  const name = site.name.slice('__ir_'.length);
  if (isKeyOf(BINARY_OPS, name)) return operation(site, { kind: 'binary', op: name }, 2, BINARY_OPS[name].on);
  if (isKeyOf(UNARY_OPS, name)) return operation(site, { kind: 'unary', op: name }, 1, UNARY_OPS[name].on);
  const atomicOp = ATOMIC_OPS.find((op) => name === `atomic_${op}`);
  if (atomicOp) return atomic(site, atomicOp);
  if (name === 'lookup') {
    requireCount(site, 2);
    return intrinsicNode({ kind: name }, values, values[0].type, at);
  }
  const query = QUERIES.find((known) => known === name);
  if (query) {
    requireCount(site, 1);
    const dimension = Number(integerValue(values[0]));
    if (![0, 1, 2].includes(dimension)) fail(context, at, `'${site.name}' needs a constant dimension from 0 to 2`);
    return intrinsicNode({ kind: 'query', name: query, dimension }, [], UINT, at);
  }
  const base = BASES.find((known) => known === name);
  if (base) {
    requireCount(site, 0);
    const type = pointerTo(numberType('uchar'), {
      space: base === 'launch' ? 'constant' : base,
      const: false,
      volatile: false,
    });
    return intrinsicNode({ kind: 'base', name: base }, [], type, at);
  }
  if (name !== 'barrier' && name !== 'rendezvous' && name !== 'fence' && name !== 'trap') return collective(site, name);
  requireCount(site, 0);
  return intrinsicNode({ kind: name }, [], VOID, at);
}

export function irCast(context: Context, value: Expression, to: Type, at: Location): Expression {
  if (!context.isLibrary) fail(context, at, "use of undeclared function '__ir_cast'");
  const isWhole = (type: Type): boolean => type !== BOOL && !isAggregate(type) && sizeOf(type) > 0;
  if (!isWhole(value.type) || !isWhole(to) || sizeOf(value.type) !== sizeOf(to)) {
    fail(context, at, `cannot read the bits of ${quote(value.type)} as ${quote(to)}`);
  }
  return reinterpret(value, to);
}
