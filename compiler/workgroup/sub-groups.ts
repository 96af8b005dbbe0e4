// A sub-group is made of consecutive linear ids, also across the end of a row, and must run in one step. So a kernel
// whose sub-groups work together runs each group as a single row. Of the ids, its entry point gives only the linear
// one.
import { Builder } from '../ir/builder.ts';
import type { IrFunction, Value } from '../ir/nodes.ts';
import { replaceUses } from '../ir/uses.ts';

/** Makes a function work out its other ids from the linear one. */
export function unfoldIds(fn: IrFunction): void {
  const builder = new Builder(fn);
  const replacements = new Map<Value, Value>();
  for (const block of fn.blocks) {
    builder.block = block;
    for (const instruction of block.instructions.splice(0)) {
      if (instruction.kind !== 'query' || (instruction.name !== 'local_id' && instruction.name !== 'global_id')) {
        block.instructions.push(instruction);
        continue;
      }
      builder.at = instruction.at;
      const { name, dimension } = instruction;
      let id = builder.query('local_linear_id', 0);
      for (let lower = 0; lower < dimension; lower++)
        id = builder.binary('udiv', id, builder.query('local_size', lower));
      if (dimension < 2) id = builder.binary('urem', id, builder.query('local_size', dimension));
      if (name === 'global_id') {
        const before = builder.binary(
          'mul',
          builder.query('group_id', dimension),
          builder.query('enqueued_local_size', dimension),
        );
        id = builder.binary('add', builder.binary('add', builder.query('global_offset', dimension), before), id);
      }
      replacements.set(instruction, id);
    }
  }
  replaceUses(fn, replacements);
}
