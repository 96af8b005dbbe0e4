// Atomics, barriers and fences. Every atomic of the IR is sequentially consistent, which satisfies any scope and order.
import { int32, integer, patternOf } from '../../ir/constants.ts';
import type { Value } from '../../ir/nodes.ts';
import type { AtomicOp } from '../../ir/opcodes.ts';
import { VOID, integerType } from '../../ir/types.ts';
import { callLibrary, word } from '../library.ts';
import { type Handlers, type Site, handlersFor } from '../site.ts';
import { expectKind, irType } from '../types.ts';
import { SCOPES, groupPrefix } from './groups.ts';

/** With the positions of the operands that the operation takes. A compare-exchange has its new value first. */
const ATOMICS: Record<string, readonly [AtomicOp, ...number[]]> = {
  AtomicLoad: ['load'],
  AtomicStore: ['store', 3],
  AtomicExchange: ['xchg', 3],
  AtomicCompareExchange: ['cmpxchg', 5, 4],
  AtomicCompareExchangeWeak: ['cmpxchg', 5, 4],
  AtomicIAdd: ['add', 3],
  AtomicISub: ['sub', 3],
  AtomicSMin: ['smin', 3],
  AtomicUMin: ['umin', 3],
  AtomicSMax: ['smax', 3],
  AtomicUMax: ['umax', 3],
  AtomicAnd: ['and', 3],
  AtomicOr: ['or', 3],
  AtomicXor: ['xor', 3],
};

const GLOBAL_MEMORY = 0x200n;

/** Floating-point numbers are moved as their bits. */
function atomic(site: Site, op: AtomicOp, operands: readonly Value[]): Value {
  const { builder } = site;
  const { space, address, type } = site.memory(0);
  const held = irType(expectKind(type, 'number'));
  const bits = integerType(held.bits);
  const old = builder.atomic(op, bits, space, address, ...operands.map((operand) => builder.bitcast(operand, bits)));
  return op === 'store' ? old : builder.bitcast(old, held);
}

/** One thread runs a whole group, so only global memory ever needs a fence. */
function fence({ builder }: Site, semantics: Value): undefined {
  if ((patternOf(semantics) ?? GLOBAL_MEMORY) & GLOBAL_MEMORY) builder.append({ kind: 'fence' }, VOID, []);
}

export const SYNCHRONIZATION: Handlers = {
  ...handlersFor(ATOMICS, (site, [op, ...positions]) =>
    atomic(
      site,
      op,
      positions.map((position) => site.value(position)),
    ),
  ),
  ...handlersFor({ AtomicIIncrement: 'add', AtomicIDecrement: 'sub' } as const, (site, op) =>
    atomic(site, op, [integer(site.irType, 1)]),
  ),
  ...handlersFor({ AtomicFAddEXT: 'add', AtomicFMinEXT: 'min', AtomicFMaxEXT: 'max' }, (site, name) =>
    callLibrary(site, `atomic_fetch_${name}`, [site.operand(0), site.operand(3)]),
  ),
  AtomicFlagTestAndSet: (site) => site.builder.compare('ne', atomic(site, 'xchg', [int32(1)]), int32(0)),
  AtomicFlagClear: (site) => atomic(site, 'store', [int32(0)]),
  // As with `mem_fence`, whose scope is the group, kernels rely on this to hand results to other groups.
  MemoryBarrier: (site) => fence(site, site.value(1)),
  ControlBarrier(site) {
    const leavesGroup = (patternOf(site.value(1)) ?? 0n) < SCOPES.workGroup;
    if (leavesGroup) fence(site, site.value(2));
    // Bits 8 and 9 of the semantics are the fence flags for local and global memory, which `--sanitize` follows.
    const flags = ((patternOf(site.value(2)) ?? -1n) >> 8n) & 3n;
    callLibrary(site, `${groupPrefix(site)}_barrier`, [word(site, Number(flags))]);
    return leavesGroup ? fence(site, site.value(2)) : undefined;
  },
};
