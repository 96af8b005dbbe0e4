// Puts a function's body in place of a call. In place of a `map`, the body's operations become ones on vectors.
import type { Analyses } from '../../analysis/index.ts';
import type { Summary } from '../../analysis/summaries.ts';
import type { Builder } from '../../ir/builder.ts';
import { callsIn, functionNamed } from '../../ir/calls.ts';
import { cloneBlocks } from '../../ir/clone.ts';
import { reversePostorder } from '../../ir/flow/graph.ts';
import { type Instruction, type IrFunction, type Value, jumpTo, parametersOf } from '../../ir/nodes.ts';
import { rewriteInstructions } from '../../ir/rewrite.ts';
import { VOID, withLanes } from '../../ir/types.ts';
import { inlinedAt } from '../../source/location.ts';
import { isLanewise } from '../fold/lanes.ts';

/** Whether a `map` of the function can be inlined. */
export function worksOnVectors({ blocks }: IrFunction): boolean {
  const isScalar = ({ type, operands }: Instruction): boolean =>
    [type, ...operands.map((operand) => operand.type)].every(({ lanes }) => lanes === 1);
  const [{ instructions, terminator }] = blocks;
  return terminator.kind === 'return' && instructions.every((value) => isLanewise(value) && isScalar(value));
}

/** Inlines the calls whose summaries pass a test, and gives whether there were any. */
export function inlineWhere({ fn, module, summaryOfCall }: Analyses, test: (summary: Summary) => boolean): boolean {
  const calls = callsIn(fn).filter((call) => module.functions.has(call.callee) && test(summaryOfCall(call)));
  if (calls.length > 0) inlineCalls(fn, new Map(calls.map((call) => [call, functionNamed(module, call.callee)])));
  return calls.length > 0;
}

export function inlineCalls(fn: IrFunction, callees: ReadonlyMap<Instruction, IrFunction>): void {
  const slots: Instruction[] = [];
  rewriteInstructions(fn, (call, builder) => {
    // A slot after a call would no longer be in the entry block.
    if (call.kind === 'slot') {
      slots.push(call);
      return 'drop';
    }
    const callee = callees.get(call);
    if (!callee) return undefined;
    return call.kind === 'map' ? expandMap(call, callee, builder) : expandCall(call, callee, builder, slots);
  });
  fn.blocks[0].instructions = [...slots, ...fn.blocks[0].instructions];
}

function expandCall(call: Instruction, callee: IrFunction, builder: Builder, slots: Instruction[]): Value | 'drop' {
  const blocks = [...cloneBlocks(reversePostorder(callee.blocks[0]), call.at).blocks.values()];
  const [entry] = blocks;
  const after = builder.newBlock(call.type === VOID ? [] : [call.type]);
  for (const block of blocks) {
    const { kind, operands, at } = block.terminator;
    if (kind === 'return') block.terminator = jumpTo(after, operands, at);
  }
  for (const instruction of entry.instructions) if (instruction.kind === 'slot') slots.push(instruction);
  entry.instructions = entry.instructions.filter(({ kind }) => kind !== 'slot');
  after.terminator = builder.block.terminator;
  builder.jump(entry, call.operands);
  builder.block = after;
  return after.parameters[0] ?? 'drop';
}

function expandMap(map: Instruction, callee: IrFunction, builder: Builder): Value {
  const { lanes } = map.type;
  const [{ instructions, terminator }] = callee.blocks;
  const vectors = new Map<Value, Value>(
    parametersOf(callee).map((parameter, index) => [parameter, map.operands[index]]),
  );
  const vectorOf = (value: Value): Value => vectors.get(value) ?? builder.splat(value, lanes);
  for (const instruction of instructions) {
    builder.at = inlinedAt(instruction.at, map.at);
    const operands = instruction.operands.map(vectorOf);
    vectors.set(instruction, builder.append(instruction, withLanes(instruction.type, lanes), operands));
  }
  return vectorOf(terminator.operands[0]);
}
