// Tells the checkers when a work-item enters its kernel, reaches a barrier, and leaves.
import { subGroupSizeOf } from '../../runtime/format/launch.ts';
import { Builder } from '../ir/builder.ts';
import { int32 } from '../ir/constants.ts';
import { type Subject, beforeEach, builtinOf, callChecker } from './support.ts';
import { TEXTS_SYMBOL } from './texts.ts';

/** The built-ins whose first argument says which memory they order. A barrier in any other orders all. */
export const BARRIER_NAMES = ['barrier', 'work_group_barrier'];
const EVERY_FENCE = int32(-1);

export function checkBarriers(subject: Subject): void {
  beforeEach(subject, (instruction, builder) => {
    const hasFlags = BARRIER_NAMES.includes(builtinOf(instruction, subject) ?? '');
    if (!hasFlags && instruction.kind !== 'barrier') return;
    callChecker(builder, 'arrive', [subject.sites.here(builder), hasFlags ? instruction.operands[0] : EVERY_FENCE]);
  });
  for (const kernel of subject.functions) if (kernel.kernel) markReturns(new Builder(kernel), subject);
}

function markReturns(builder: Builder, { sites }: Subject): void {
  for (const block of builder.fn.blocks) {
    if (block.terminator.kind !== 'return') continue;
    builder.block = block;
    builder.at = block.terminator.at;
    callChecker(builder, 'leave', [sites.here(builder)]);
  }
}

/** `sites` is the root of their tree. */
export function markEntries({ module, functions }: Subject, sites: number): void {
  // Sub-group barriers are not followed, so where there are any, and in lock step, a sub-group counts as one work-item.
  const hasSubGroupBarrier = [...module.functions.keys()].some((symbol) => symbol.startsWith('sub_group_barrier.'));
  for (const kernel of functions) {
    if (!kernel.kernel) continue;
    const agentShift = hasSubGroupBarrier || kernel.kernel.lockStep ? Math.log2(subGroupSizeOf(kernel.kernel)) : 0;
    const builder = new Builder(kernel);
    const body = builder.block.instructions.splice(0);
    builder.at = kernel.at;
    callChecker(builder, 'enter', [builder.address(TEXTS_SYMBOL), int32(sites), int32(agentShift)]);
    builder.block.instructions = [...builder.block.instructions, ...body];
  }
}
