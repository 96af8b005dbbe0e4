// Tells the race checker of each access to memory that work-items share, and of the atomics that may order accesses.
import { accessedType } from '../ir/accesses.ts';
import type { Builder } from '../ir/builder.ts';
import { boolean, int32 } from '../ir/constants.ts';
import type { Instruction, Value } from '../ir/nodes.ts';
import { rewriteInstructions } from '../ir/rewrite.ts';
import { byteSize, integerType } from '../ir/types.ts';
import { forEachUse } from '../ir/uses.ts';
import { sourceName } from '../link/symbols.ts';
import { TRUSTED } from './shadows.ts';
import { type Checked, type Subject, beforeEach, builtinOf, callChecker, isChecked, writes } from './support.ts';
import type { Shadows } from './trace.ts';

/** Wider lanes are tracked by their words, so that they meet accesses of other types. */
const MAX_STEP = 4;

/** These order nothing without a fence. They mostly count, or hand out places. */
const RELAXED_ATOMICS = /^atom(ic)?_(add|sub|inc|dec|and|or|xor|min|max)$/;

export function checkRaces(subject: Subject, shadows: Shadows): void {
  beforeEach(subject, (access, builder) => {
    const shadow = shadows.get(access);
    if (!shadow || shadow === TRUSTED || !isChecked(access) || access.space === 'private') return;
    const type = accessedType(access);
    const step = Math.min(type.bits / 8, MAX_STEP);
    const checker = `${isAtomic(access) ? 'atomic_' : ''}${writes(access) ? 'write' : 'read'}`;
    const lanes = [access.operands[0], int32(byteSize(type) / step), int32(step)];
    callChecker(builder, checker, [subject.sites.here(builder), shadow, ...lanes, clashesWithWrites(builder, access)]);
  });
}

/** OpenCL C 1.x has no atomic load, so loops around `atomic_cmpxchg` start with a volatile one. */
function isAtomic(access: Checked): boolean {
  return access.kind === 'atomic' || (access.kind === 'load' && access.volatile);
}

/** All accesses do, but for a store of what is there already, as when many work-items raise one flag. */
function clashesWithWrites(builder: Builder, access: Checked): Value {
  if (access.kind !== 'store') return boolean(true);
  const [address, value] = access.operands;
  const bits = integerType(value.type.bits, value.type.lanes);
  const differs = builder.compare('ne', builder.load(bits, access.space, address), builder.bitcast(value, bits));
  return bits.lanes === 1 ? differs : builder.reduce('any', differs);
}

/** Marks the atomics by which a work-item may learn that another is done. It must see the calls of built-ins. */
export function markAcquires(subject: Subject): void {
  const hasFence = [...subject.module.functions.keys()].some((symbol) => sourceName(symbol).endsWith('_fence'));
  const mayAcquire = (instruction: Instruction): boolean => {
    const name = builtinOf(instruction, subject) ?? '';
    return instruction.kind === 'atomic' || (/^atom(ic)?_/.test(name) && (hasFence || !RELAXED_ATOMICS.test(name)));
  };
  for (const fn of subject.functions) {
    const used = new Set<Value>();
    for (const block of fn.blocks) forEachUse(block, (value) => used.add(value));
    rewriteInstructions(fn, (instruction, builder) => {
      builder.block.instructions.push(instruction);
      if (used.has(instruction) && mayAcquire(instruction)) callChecker(builder, 'acquire', []);
      return 'drop';
    });
  }
}
