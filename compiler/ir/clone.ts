// Copies of blocks and functions, with fresh values.
import { type Location, inlinedAt } from '../source/location.ts';
import { reversePostorder } from './flow/graph.ts';
import { type Block, type IrFunction, type Value, newBlock, newInstruction } from './nodes.ts';

export interface Copies {
  readonly blocks: Map<Block, Block>;
  readonly values: Map<Value, Value>;
}

/**
 * Copies blocks that are listed with definitions before uses, as in reverse postorder. Values and targets from outside
 * the list are shared with the original. `call` is where the copy is inlined.
 */
export function cloneBlocks(originals: Iterable<Block>, call?: Location): Copies {
  const blocks = new Map<Block, Block>();
  const values = new Map<Value, Value>();
  const copyOf = (value: Value): Value => values.get(value) ?? value;
  for (const original of originals) {
    const copy = newBlock(original.parameters.map(({ type }) => type));
    copy.unroll = original.unroll;
    original.parameters.forEach((parameter, index) => values.set(parameter, copy.parameters[index]));
    blocks.set(original, copy);
  }
  for (const [original, copy] of blocks) {
    for (const instruction of original.instructions) {
      const operands = instruction.operands.map(copyOf);
      const twin = newInstruction(instruction, instruction.type, operands, inlinedAt(instruction.at, call));
      values.set(instruction, twin);
      copy.instructions.push(twin);
    }
    const { terminator } = original;
    copy.terminator = {
      kind: terminator.kind,
      operands: terminator.operands.map(copyOf),
      edges: terminator.edges.map(({ target, args, isRare }) => ({
        target: blocks.get(target) ?? target,
        args: args.map(copyOf),
        isRare,
      })),
      at: inlinedAt(terminator.at, call),
    };
  }
  return { blocks, values };
}

/** The copy has only the reachable blocks, in reverse postorder. */
export function cloneFunction(fn: IrFunction, name = fn.name): IrFunction {
  return { ...fn, name, blocks: [...cloneBlocks(reversePostorder(fn.blocks[0])).blocks.values()] };
}
