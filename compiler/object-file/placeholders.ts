// Neither the IR nor Binaryen knows of symbols that a linker resolves. So each use of one is the call of a placeholder,
// a function without a body, and binary/code.ts turns that call into the instruction that it stands for.
import type { Code, Op } from '../emit/code.ts';
import { NO_RESULT } from '../emit/graph.ts';
import { sourceName } from '../link/symbols.ts';

export interface Placeholder {
  /** A call, the address of a function or of data, or an access to a global. */
  readonly use: 'call' | 'function address' | 'data address' | 'get' | 'set';
  readonly symbol: string;
  /** A weak symbol that nothing defines has the address 0. */
  readonly isWeak?: true;
}

export const HOST_PREFIX = '__host_';

/** By their names in stdlib/launch/host.cl, without the prefix. */
const HOST: Readonly<Record<string, Placeholder>> = {
  stack_pointer: { use: 'get', symbol: '__stack_pointer' },
  set_stack_pointer: { use: 'set', symbol: '__stack_pointer' },
  data_start: { use: 'data address', symbol: '__global_base', isWeak: true },
  data_end: { use: 'data address', symbol: '__data_end', isWeak: true },
  heap_start: { use: 'data address', symbol: '__heap_base', isWeak: true },
  has_malloc: { use: 'function address', symbol: 'malloc', isWeak: true },
  malloc: { use: 'call', symbol: 'malloc', isWeak: true },
  free: { use: 'call', symbol: 'free', isWeak: true },
  putchar: { use: 'call', symbol: 'putchar' },
  vprintf: { use: 'call', symbol: 'vprintf' },
  fflush: { use: 'call', symbol: 'fflush' },
};

const VARIABLE_PREFIX = 'variable/';

/** Also the name of the placeholder for its address. */
export const variableSymbol = (name: string): string => VARIABLE_PREFIX + name;

const op = (name: string, arity: number, more: Partial<Op> = {}): Op => ({
  ...{ op: name, arity, type: NO_RESULT, immediates: [], literal: undefined, at: undefined },
  ...more,
});

function stub({ literal, arity, type }: Pick<Op, 'literal' | 'arity' | 'type'>): Code {
  const parameters = Array.from({ length: arity }, () => 'i32' as const);
  return { name: String(literal), at: undefined, parameters, result: type, locals: [], ops: [op('unreachable', 0)] };
}

/**
 * A weak `malloc` does not make a linker take the allocator from the C library. This strong symbol of the same file does.
 * Nothing calls it, so it is no error if there is no C library.
 */
const ALLOCATOR: readonly [Code, Placeholder] = [
  stub({ literal: `${HOST_PREFIX}calloc.unused`, arity: 2, type: 'i32' }),
  { use: 'call', symbol: 'calloc' },
];

/** The placeholders that some functions call, each with a function to stand for it until the module is written. */
export function placeholdersOf(functions: readonly Code[]): (readonly [Code, Placeholder])[] {
  const defined = new Set(functions.map(({ name }) => name));
  const calls = new Map<string, Op>();
  for (const { ops } of functions) {
    for (const each of ops)
      if (each.op === 'call' && !defined.has(String(each.literal))) calls.set(String(each.literal), each);
  }
  const placeholderOf = (name: string): Placeholder =>
    name.startsWith(VARIABLE_PREFIX)
      ? { use: 'data address', symbol: name }
      : HOST[sourceName(name).slice(HOST_PREFIX.length)];
  return [ALLOCATOR, ...[...calls].map(([name, call]) => [stub(call), placeholderOf(name)] as const)];
}

/** Takes the addresses of variables from placeholders, and does without `v128` globals, which linkers cannot read. */
export function linkable(code: Code): Code {
  const spare = { type: 'v128', immediates: [code.parameters.length + code.locals.length] } as const;
  let usesSpare = false;
  const ops = code.ops.flatMap((each): Op | Op[] => {
    const name = String(each.literal);
    if (each.op === 'variable') return { ...each, op: 'call', literal: variableSymbol(name) };
    if (each.type !== 'v128' || !each.op.startsWith('global.')) return each;
    const half = (lane: number): Op => ({ ...each, type: 'i64', literal: `${name}.${lane}` });
    const store = (lane: number): Op[] => [
      op('i64x2.extract_lane', 1, { type: 'i64', immediates: [lane] }),
      half(lane),
    ];
    if (each.op === 'global.get') {
      const vector = { type: 'v128' } as const;
      return [
        half(0),
        op('i64x2.splat', 1, vector),
        half(1),
        op('i64x2.replace_lane', 2, { ...vector, immediates: [1] }),
      ];
    }
    // Nothing reads a pin.
    if (name.startsWith('pin.')) return store(0);
    usesSpare = true;
    return [op('local.tee', 1, spare), ...store(0), op('local.get', 0, spare), ...store(1)];
  });
  return { ...code, ops, locals: usesSpare ? [...code.locals, 'v128'] : code.locals };
}
