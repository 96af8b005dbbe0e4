// Gives each access the most telling space that it is known to touch.
import { hasEffect } from '../../ir/effects.ts';
import type { Instruction, IrFunction, IrModule } from '../../ir/nodes.ts';
import type { Space } from '../../ir/opcodes.ts';
import type { Origin } from '../analysis/origins.ts';
import { type MemoryModel, changedBy, memoryOf } from '../analysis/places.ts';
import { rewriteInstructions } from '../rewrite.ts';

export function inferSpaces(fn: IrFunction, module: IrModule): boolean {
  const model = memoryOf(fn, module);
  const isUnchanging = unchangingBuffers(fn, model);
  const spaceOf = (access: Instruction & { space: Space }): Space => {
    const origin = model.origins.get(access.operands[0]);
    if (!origin) return access.space;
    if (!hasEffect(access) && (origin.space === 'constant' || isUnchanging(origin))) return 'constant';
    return access.space === 'generic' && origin.space !== 'constant' ? origin.space : access.space;
  };
  return rewriteInstructions(fn, (instruction, builder) => {
    if (!('space' in instruction)) return undefined;
    const space = spaceOf(instruction);
    if (space === instruction.space) return undefined;
    return builder.append({ ...instruction, space }, instruction.type, instruction.operands);
  });
}

/** All work-items run the same kernel, so a `restrict` argument that it never writes through is as good as constant. */
function unchangingBuffers(fn: IrFunction, model: MemoryModel): (origin: Origin) => boolean {
  const { origins, module } = model;
  const written = new Set<Origin>();
  for (const instruction of fn.blocks.flatMap(({ instructions }) => instructions)) {
    if (!hasEffect(instruction, module)) continue;
    if (instruction.kind === 'call' && changedBy(instruction, model).length > 0) return () => false;
    if (!('space' in instruction) || instruction.space === 'local' || instruction.space === 'private') continue;
    const origin = origins.get(instruction.operands[0]);
    if (!origin?.root) return () => false;
    written.add(origin);
  }
  return (origin) =>
    origin.root?.kind === 'parameter' && origin.space === 'global' && !!origin.isExclusive && !written.has(origin);
}
