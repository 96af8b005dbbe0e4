// What a call does.
//
// Contract: a summary covers a function and all that it calls, for any arguments. A flag that is false is a promise; one
// that is true is only a possibility. What a function does to its own slots is left out, as they end with the call.
import { LAUNCH } from '../../runtime/format/launch.ts';
import { isAccess, isAddressing, splitAddress } from '../ir/accesses.ts';
import { type Instruction, isCollective, parametersOf } from '../ir/nodes.ts';
import { type Space, mayBeLocal } from '../ir/opcodes.ts';
import { I32, VOID } from '../ir/types.ts';
import { instructionsOf } from '../ir/uses.ts';
import { isPure } from './effects.ts';
import type { Analyses } from './index.ts';
import { mayWait } from './waiting.ts';

export interface Summary {
  readonly reads: ReadonlySet<Space>;
  readonly writes: ReadonlySet<Space>;
  /** Whether the address that is given as an argument may escape. Otherwise the call only accesses memory through it. */
  readonly captures: (index: number) => boolean;
  /** Whether the writes of other work-items may become visible in it. */
  readonly synchronizes: boolean;
  /** Whether it reads memory that another work-item may be about to change. */
  readonly polls: boolean;
  /** Whether a loop in it may wait for another work-item. */
  readonly waits: boolean;
  readonly hasBarrier: boolean;
  /** Whether the work-items of a sub-group meet in it, at a collective or a rendezvous. */
  readonly cooperates: boolean;
  /** Whether they must run it in one step: for that reason, or because it could tell that they were not in lock step. */
  readonly keepsStep: boolean;
  /** The length of the longest chain of calls that starts in it. */
  readonly depth: number;
  readonly prints: boolean;
  readonly enqueues: boolean;
  /** Whether it takes the address of a local variable, which it need not have been given. */
  readonly namesLocals: boolean;
}

type Flag = 'synchronizes' | 'polls' | 'hasBarrier' | 'cooperates' | 'prints' | 'enqueues';

/** Of a function that is not linked yet. */
export const UNKNOWN_CALLEE: Summary = {
  reads: new Set(['generic']),
  writes: new Set(['generic']),
  captures: () => true,
  synchronizes: true,
  polls: true,
  waits: true,
  hasBarrier: true,
  cooperates: true,
  keepsStep: true,
  depth: Infinity,
  prints: true,
  enqueues: true,
  namesLocals: true,
};

const OWN: Record<Flag, (instruction: Instruction) => boolean> = {
  synchronizes: ({ kind }) => kind === 'atomic' || kind === 'fence' || kind === 'barrier' || kind === 'rendezvous',
  polls: (each) => each.kind === 'atomic' || (each.kind === 'load' && each.volatile && each.space !== 'private'),
  hasBarrier: ({ kind }) => kind === 'barrier',
  cooperates: (each) => isCollective(each) || each.kind === 'rendezvous',
  prints: (each) => readsLaunch(each, LAUNCH.printfBuffer),
  enqueues: (each) => readsLaunch(each, LAUNCH.children),
};

/** Whether an instruction does that, by itself or in its callee. */
export function does(flag: Flag, instruction: Instruction, analyses: Analyses): boolean {
  return instruction.kind === 'call' ? analyses.summaryOfCall(instruction)[flag] : OWN[flag](instruction);
}

/** The spaces that an instruction may write, by itself or in its callee. */
export function spacesWrittenBy(instruction: Instruction, analyses: Analyses): Space[] {
  if (instruction.kind === 'call') return [...analyses.summaryOfCall(instruction).writes];
  return isAddressing(instruction) && instruction.kind !== 'load' && instruction.kind !== 'gather'
    ? [instruction.space]
    : [];
}

/** Whether calls with equal arguments at one moment give equal results, so that one may stand for them all. */
export function isRepeatable({ writes, polls, cooperates }: Summary): boolean {
  return writes.size === 0 && !polls && !cooperates;
}

export function summarize(analyses: Analyses): Summary {
  const { fn } = analyses;
  // An elementwise function has no effect by its contract.
  const instructions = fn.elementwise ? [] : instructionsOf(fn).filter((each) => !isPure(each));
  const [reads, writes] = [new Set<Space>(), new Set<Space>()];
  let calleeWaits = false;
  let depth = 0;
  const isLocal = (each: Instruction): boolean =>
    each.kind === 'address' && analyses.module.variables.get(each.symbol)?.space === 'local';
  let namesLocals = fn.blocks.some((block) => block.instructions.some(isLocal));
  for (const instruction of instructions) {
    if (instruction.kind === 'call') {
      const callee = analyses.summaryOfCall(instruction);
      for (const space of callee.reads) reads.add(space);
      depth = Math.max(depth, callee.depth + 1);
      calleeWaits ||= callee.waits;
      namesLocals ||= callee.namesLocals;
    } else if (isAddressing(instruction)) {
      const { objects, isOpen } = analyses.pointers.pointeeOf(instruction.operands[0]);
      if (!isOpen && objects.every(({ root }) => root.kind === 'slot')) continue;
      if (instruction.type !== VOID) reads.add(instruction.space);
    }
    for (const space of spacesWrittenBy(instruction, analyses)) writes.add(space);
  }
  const has = (flag: Flag): boolean => instructions.some((instruction) => does(flag, instruction, analyses));
  const captured = parametersOf(fn).map(
    (parameter) => parameter.type !== I32 || (analyses.pointers.objectAt(parameter)?.escapes ?? true),
  );
  const [polls, synchronizes] = [!fn.serial && has('polls'), !fn.serial && has('synchronizes')];
  const sharesLocals = [reads, writes].every((spaces) => [...spaces].some(mayBeLocal));
  return {
    reads,
    writes,
    captures: (index) => captured[index],
    synchronizes,
    polls,
    waits: calleeWaits || ((polls || synchronizes) && mayWait(analyses)),
    hasBarrier: has('hasBarrier'),
    cooperates: has('cooperates'),
    keepsStep:
      !fn.serial && (instructions.some((each) => needsStep(each, analyses)) || (fn.lockStep === true && sharesLocals)),
    depth,
    prints: has('prints'),
    enqueues: has('enqueues'),
    namesLocals,
  };
}

/** Lock step is kept for local memory, and for what is volatile, atomic or fenced. Other races are not decided by it. */
function needsStep(instruction: Instruction, analyses: Analyses): boolean {
  if (instruction.kind === 'call') return analyses.summaryOfCall(instruction).keepsStep;
  if (!analyses.fn.lockStep) return OWN.cooperates(instruction);
  const isVolatile = isAccess(instruction) && instruction.volatile && instruction.space !== 'private';
  return isVolatile || OWN.cooperates(instruction) || OWN.synchronizes(instruction);
}

function readsLaunch(instruction: Instruction, field: number): boolean {
  if (instruction.kind !== 'load') return false;
  const { base, offset } = splitAddress(instruction.operands[0]);
  return base.kind === 'base' && base.name === 'launch' && offset === field;
}
