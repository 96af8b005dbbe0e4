// Copies parts of a function in place. A value of such a part then has several definitions, so its uses further on are
// led to whichever one reaches them.
import { type Copies, cloneBlocks } from '../../ir/clone.ts';
import { removeUnreachableBlocks } from '../../ir/flow/graph.ts';
import type { Block, IrFunction, Value } from '../../ir/nodes.ts';
import { rewriteUses } from '../../ir/uses.ts';
import { Variables } from '../../ir/variables.ts';

interface Part {
  readonly blocks: ReadonlySet<Block>;
  readonly copies: readonly Copies[];
}

export class Duplication {
  private readonly fn: IrFunction;
  private readonly homes = new Map<Value, { readonly block: Block; readonly part: Part }>();

  constructor(fn: IrFunction) {
    this.fn = fn;
  }

  /** The blocks are in reverse postorder, the first dominates the others, and none is in another part. */
  copy(blocks: ReadonlySet<Block>, count: number): readonly Copies[] {
    const part = { blocks, copies: Array.from({ length: count }, () => cloneBlocks(blocks)) };
    for (const copies of part.copies) for (const block of copies.blocks.values()) this.fn.blocks.push(block);
    for (const block of blocks) {
      for (const value of [...block.parameters, ...block.instructions]) this.homes.set(value, { block, part });
    }
    return part.copies;
  }

  /** Call it once, when the edges into the copies are in place. */
  finish(): void {
    removeUnreachableBlocks(this.fn);
    const variables = new Variables();
    const written = new Set<Value>();
    for (const user of this.fn.blocks) {
      rewriteUses(user, (value) => {
        const home = this.homes.get(value);
        if (!home || home.part.blocks.has(user)) return value;
        if (!written.has(value)) {
          written.add(value);
          variables.write(value, home.block, value);
          for (const { blocks, values } of home.part.copies) {
            variables.write(value, blocks.get(home.block) ?? home.block, values.get(value) ?? value);
          }
        }
        return variables.read(value, user);
      });
    }
    variables.resolve(this.fn);
  }
}
