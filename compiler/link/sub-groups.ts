// Gives each function that depends on its kernel's sub-groups a copy for each kind of them. The size is then a constant
// to every pass, and a function still depends only on itself and on what it calls.
import { DEFAULT_SUB_GROUP_SIZE, subGroupSizeOf } from '../../runtime/format/launch.ts';
import { calleesFirst, callsIn } from '../ir/calls.ts';
import { cloneFunction } from '../ir/clone.ts';
import { int32 } from '../ir/constants.ts';
import { type Instruction, type IrFunction, type IrModule, isCollective } from '../ir/nodes.ts';
import { rewriteInstructions } from '../ir/rewrite.ts';
import { redirect } from './symbols.ts';
import { kernelsOf } from './units.ts';

/** Changes a linked module. */
export function settleSubGroups(module: IrModule): void {
  const kinds = new Map<string, IrFunction[]>();
  for (const fn of kernelsOf(module)) {
    const { subGroupSize, lockStep } = fn.kernel ?? {};
    const suffix = `${lockStep ? '.lock_step' : '.sub_groups'}${subGroupSize ?? DEFAULT_SUB_GROUP_SIZE}`;
    kinds.set(suffix, [...(kinds.get(suffix) ?? []), fn]);
  }
  for (const [suffix, kernels] of kinds) settle(kernels, suffix, module);
}

function asksForSize(instruction: Instruction): boolean {
  return instruction.kind === 'query' && instruction.name === 'sub_group_size';
}

/** The kernels have one kind of sub-group, and the names of their copies end in `suffix`. */
function settle(kernels: readonly IrFunction[], suffix: string, module: IrModule): void {
  const [{ kernel: signature }] = kernels;
  const [subGroupSize, lockStep] = [subGroupSizeOf(signature ?? {}), signature?.lockStep];
  const copied = new Set<string>();
  const depends = (each: Instruction): boolean =>
    each.kind === 'call'
      ? copied.has(each.callee)
      : isCollective(each) || each.kind === 'rendezvous' || asksForSize(each);

  for (const original of calleesFirst(kernels, module)) {
    if (original.elementwise) continue;
    if (!lockStep && !original.blocks.some(({ instructions }) => instructions.some(depends))) continue;
    const fn = original.kernel ? original : cloneFunction(original, original.name + suffix);
    Object.assign(fn, { subGroupSize, lockStep });
    for (const call of callsIn(fn)) if (copied.has(call.callee)) redirect(call, call.callee + suffix);
    rewriteInstructions(fn, (instruction) => (asksForSize(instruction) ? int32(subGroupSize) : undefined));
    copied.add(original.name);
    module.functions.set(fn.name, fn);
  }
}
