// A sub-group is made of consecutive linear ids, also across the end of a row, and may have to run in one step.
//
// Rows are *regular* if a group has only one, or if each holds whole sub-groups. They then run as in any other kernel.
// Otherwise they are *joined*: the group runs as a single row, and works out its other ids from the linear one.
import { subGroupSizeOf } from '../../../runtime/format/launch.ts';
import type { Analyses } from '../../analysis/index.ts';
import { numberOf } from '../../analysis/ranges.ts';
import { Builder } from '../../ir/builder.ts';
import { cloneFunction } from '../../ir/clone.ts';
import { int32 } from '../../ir/constants.ts';
import { type Instruction, type IrFunction, type Value, parametersOf } from '../../ir/nodes.ts';
import { rewriteInstructions } from '../../ir/rewrite.ts';
import { I32 } from '../../ir/types.ts';
import { instructionsOf, replaceUses } from '../../ir/uses.ts';
import { cleanUp } from '../../optimize/index.ts';
import type { PassRunner } from '../../optimize/runner.ts';
import { runAndTidy, tidy } from '../../optimize/tidy.ts';
import { type ImplicitParameter, addImplicitParameters, isId } from './implicit-parameters.ts';
import type { Kernel } from './index.ts';

/** If a function must run whole sub-groups in each step, their size. */
export function leastWidthOf(analyses: Analyses): number | undefined {
  const { subGroupSize } = analyses.fn;
  return subGroupSize && analyses.summary.keepsStep ? subGroupSize : undefined;
}

function isCoordinate(request: ImplicitParameter): boolean {
  return isId(request) && request.name !== 'local_linear_id';
}

/** How the rows of a kernel's groups have to run, unless that depends on the launch. */
export function rowsOf({ signature, implicit }: Kernel): 'regular' | 'joined' | undefined {
  if (!implicit.some(isCoordinate)) return 'joined';
  if (!signature.requiredGroupSize) return undefined;
  const [x, y, z] = signature.requiredGroupSize;
  if (y * z === 1) return 'regular';
  if (x % subGroupSizeOf(signature) !== 0) return 'joined';
  return signature.uniformGroups ? 'regular' : undefined;
}

/** Gives a copy of the kernel for joined rows. */
export function joinRows({ kernel, signature, implicit }: Kernel, runner: PassRunner): Kernel {
  const fn = cloneFunction(kernel, `${kernel.name}.joined`);
  const builder = new Builder(fn);
  const body = builder.block.instructions.splice(0);
  const parameters = parametersOf(fn).splice(signature.parameters.length);
  const answers = implicit.map((request) =>
    isId(request) && isCoordinate(request) ? unfoldId(builder, request) : builder.append(request, I32, []),
  );
  builder.block.instructions = [...builder.block.instructions, ...body];
  replaceUses(fn, new Map(parameters.map((parameter, index) => [parameter, answers[index]])));
  cleanUp(fn, runner);
  const requests = addImplicitParameters(fn, runner.analyses.module);
  runner.analyses.of(fn).forget();
  return { kernel: fn, signature, implicit: requests, isOneRow: true };
}

function unfoldId(builder: Builder, { name, dimension }: ImplicitParameter & { kind: 'query' }): Value {
  let id = builder.query('local_linear_id', 0);
  for (let lower = 0; lower < dimension; lower++) id = builder.binary('udiv', id, builder.query('local_size', lower));
  if (dimension < 2) id = builder.binary('urem', id, builder.query('local_size', dimension));
  if (name === 'local_id') return id;
  const before = builder.binary(
    'mul',
    builder.query('group_id', dimension),
    builder.query('enqueued_local_size', dimension),
  );
  return builder.binary('add', builder.binary('add', builder.query('global_offset', dimension), before), id);
}

/**
 * Where steps start with a sub-group, the low bits of an id are those of the lane, and the rest is the same throughout
 * the sub-group. This spells that out, for the parameters at `indices`, so that their shapes show it.
 */
export function alignIds(fn: IrFunction, indices: readonly number[], runner: PassRunner): void {
  const analyses = runner.analyses.of(fn);
  const size = leastWidthOf(analyses);
  if (!size) return;
  const ids = new Set<Value | undefined>(indices.map((index) => parametersOf(fn).at(index)));
  const changed = rewriteInstructions(fn, (instruction, builder) => {
    if (instruction.kind !== 'binary' || !ids.has(instruction.operands[0])) return undefined;
    const { op, operands } = instruction;
    const constant = numberOf(operands[1]);
    const isLow = op === 'and' && constant < size;
    const isHigh = op === 'and' ? constant % size === 0 : op === 'lshr' && 2 ** constant >= size;
    if (!isLow && !isHigh) return undefined;
    const low = builder.binary('and', builder.query('lane_id', 0), int32(size - 1));
    return builder.binary(op, isLow ? low : builder.binary('sub', operands[0], low), operands[1]);
  });
  if (!changed) return;
  analyses.forget();
  cleanUp(fn, runner);
}

/** Gives a copy of a region for steps without idle lanes, if it asks for the size of its sub-group: that is now known. */
export function withWholeSubGroups(region: IrFunction, runner: PassRunner): IrFunction | undefined {
  const asks = (each: Instruction): boolean => each.kind === 'query' && each.name === 'whole_sub_groups';
  if (!instructionsOf(region).some(asks)) return undefined;
  const fn = cloneFunction(region);
  rewriteInstructions(fn, (instruction) => (asks(instruction) ? int32(1) : undefined));
  tidy(fn, runner);
  runAndTidy(fn, runner, 'unroll');
  return fn;
}
