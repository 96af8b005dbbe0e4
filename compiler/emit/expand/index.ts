// Rewrites the operations that WebAssembly lacks in terms of simpler ones. The rules work on whole IR values, so each
// serves scalars and vectors of any length, and what they give is expanded again until selection can take it.
import type { Builder } from '../../ir/builder.ts';
import type { Instruction, IrModule, Value } from '../../ir/nodes.ts';
import { expandAtomic } from './atomics.ts';
import { expandConvert } from './conversions.ts';
import { expandBinary, expandCompare, expandUnary } from './integers.ts';

/** Appends what replaces an instruction and gives its result, or gives nothing if the instruction can stay. */
export function expand(builder: Builder, instruction: Instruction, module: IrModule): Value | undefined {
  switch (instruction.kind) {
    case 'binary':
      return expandBinary(builder, instruction);
    case 'unary':
      return expandUnary(builder, instruction);
    case 'compare':
      return expandCompare(builder, instruction);
    case 'convert':
      return expandConvert(builder, instruction);
    case 'atomic':
      return expandAtomic(builder, instruction, module);
    default:
      return undefined;
  }
}
