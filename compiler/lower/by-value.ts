// Structs and unions that are passed by value. A function takes one as the address of memory that does not change during
// the call, and makes its own copy if it needs to write. Most need no copy on either side, but that depends on where
// addresses go, so the copies are made last, when the rest of the function can be analysed.
import { ModuleAnalyses } from '../analysis/index.ts';
import { isConfined } from '../analysis/memory/pointers.ts';
import type { Type } from '../check/types.ts';
import { slotsOf } from '../ir/accesses.ts';
import { Builder } from '../ir/builder.ts';
import { removeUnreachableBlocks } from '../ir/flow/graph.ts';
import { type Instruction, type IrFunction, type Value, newBlock } from '../ir/nodes.ts';
import { rewriteInstructions } from '../ir/rewrite.ts';
import { replaceUses } from '../ir/uses.ts';
import { type Memory, allocate, copy } from './memory.ts';

/** A parameter, which so far lives in a slot that nothing fills. */
export interface Received {
  readonly home: Memory;
  readonly passed: Memory;
  readonly type: Type;
}

/** An argument that lies in memory already. So far the call gets a null in its place. */
export interface Lent {
  readonly call: Instruction;
  readonly index: number;
  readonly source: Memory;
  readonly type: Type;
}

export function settleCopies(fn: IrFunction, received: readonly Received[], lent: readonly Lent[]): void {
  if (received.length + lent.length === 0) return;
  const { pointers } = new ModuleAnalyses({ functions: new Map(), variables: new Map() }).of(fn);
  const builder = startPrologue(fn);
  const inPlace = new Map<Value, Memory>();
  for (const { home, passed, type } of received) {
    const object = pointers.objectAt(home.address);
    if (!object || !isConfined(object) || object.accesses.some(({ access }) => access.kind === 'store')) {
      copy(builder, home, passed, type);
      continue;
    }
    inPlace.set(home.address, passed);
    for (const { access } of object.accesses) Object.assign(access, { space: passed.space });
  }
  builder.jump(fn.blocks[1]);

  const copied = new Map<Instruction, Lent[]>();
  for (const argument of lent) {
    const { call, index, source } = argument;
    const { objects, isOpen } = pointers.pointeeOf(source.address);
    const space = objects.some(({ root }) => inPlace.get(root)?.space === 'constant') ? 'generic' : source.space;
    const isStable = !isOpen && objects.every(({ escapes }) => !escapes);
    if (isStable && space === 'private') call.operands[index] = source.address;
    else copied.set(call, [...(copied.get(call) ?? []), { ...argument, source: { ...source, space } }]);
  }
  rewriteInstructions(fn, (instruction, before) => {
    const { terminator } = before.block;
    for (const { index, source, type } of copied.get(instruction) ?? []) {
      const temporary = allocate(before, type);
      copy(before, temporary, source, type);
      instruction.operands[index] = temporary.address;
    }
    before.block.terminator = terminator;
    return inPlace.has(instruction) ? 'drop' : undefined;
  });
  replaceUses(fn, new Map([...inPlace].map(([slot, { address }]) => [slot, address])));
  removeUnreachableBlocks(fn);
}

/** Puts a new entry block in front, which takes over the parameters and the slots. */
function startPrologue(fn: IrFunction): Builder {
  const [entry] = fn.blocks;
  const prologue = { ...newBlock(), parameters: entry.parameters.splice(0), instructions: slotsOf(fn) };
  entry.instructions = entry.instructions.filter(({ kind }) => kind !== 'slot');
  fn.blocks.unshift(prologue);
  const builder = new Builder(fn);
  builder.at = fn.at;
  return builder;
}
