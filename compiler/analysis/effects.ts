// What a pass may do with an instruction without knowing more about it.
//
// Contract: the answers hold wherever the instruction stands. Given the module, calls of elementwise functions count as
// pure; without it, no call does. What other calls do is in summaries.ts.
import type { Block, IrModule, Operation } from '../ir/nodes.ts';

/** `placed` instructions may be dropped when unused, but neither moved nor repeated freely. */
const BEHAVIOUR: Record<Operation['kind'], 'pure' | 'placed' | 'effect'> = {
  binary: 'pure',
  unary: 'pure',
  compare: 'pure',
  convert: 'pure',
  bitcast: 'pure',
  select: 'pure',
  shuffle: 'pure',
  lookup: 'pure',
  reduce: 'pure',
  address: 'pure',
  query: 'pure',
  base: 'pure',
  map: 'pure',
  load: 'placed',
  gather: 'placed',
  slot: 'placed',
  exchange: 'placed',
  ballot: 'placed',
  combine: 'placed',
  store: 'effect',
  scatter: 'effect',
  atomic: 'effect',
  fence: 'effect',
  barrier: 'effect',
  rendezvous: 'effect',
  note: 'effect',
  call: 'effect',
};

/** Whether the result depends on the operands alone, so that it may be moved or recomputed anywhere. */
export function isPure(instruction: Operation, module?: IrModule): boolean {
  if (instruction.kind === 'call') return module?.functions.get(instruction.callee)?.elementwise === true;
  return BEHAVIOUR[instruction.kind] === 'pure';
}

/** Whether the instruction must be kept though its result is unused. */
export function hasEffect(instruction: Operation, module?: IrModule): boolean {
  if (instruction.kind === 'load') return instruction.volatile;
  return BEHAVIOUR[instruction.kind] === 'effect' && !isPure(instruction, module);
}

/** Of a function or a loop: whether it holds a barrier itself. */
export function hasBarrier({ blocks }: { readonly blocks: Iterable<Block> }): boolean {
  return [...blocks].some(({ instructions }) => instructions.some(({ kind }) => kind === 'barrier'));
}
