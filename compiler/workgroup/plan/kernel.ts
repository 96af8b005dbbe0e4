// Plans one kernel: cuts it into regions, and chooses the dimension along which lanes lie and each region's versions.
import { hasBarrier } from '../../analysis/effects.ts';
import { type Shape, UNIFORM } from '../../analysis/uniformity/shapes.ts';
import { cloneFunction } from '../../ir/clone.ts';
import type { IrVariable } from '../../ir/nodes.ts';
import { cleanUp } from '../../optimize/index.ts';
import { type Regions, cutIntoRegions } from '../barriers/regions.ts';
import { NATURAL_WIDTH } from '../forms/index.ts';
import { isId, isLocalIdAlong, revealsGroups, shapeInRow } from '../prepare/implicit-parameters.ts';
import type { Kernel } from '../prepare/index.ts';
import { alignIds, joinRows, rowsOf } from '../prepare/sub-groups.ts';
import type { Callees } from './callees.ts';
import { type Advice, adviseOnLocks } from './locks.ts';
import { type Plan, type Width, planRegion } from './region.ts';

export interface KernelPlan extends Kernel, Regions {
  readonly locals: readonly IrVariable[];
  readonly observesGroups: boolean;
  readonly laneDimension: 0 | 1;
  /** Whether any region runs whole sub-groups in each step. */
  readonly keepsStep: boolean;
  /** For the launches in which a row may end within such a sub-group. */
  readonly joined?: KernelPlan;
  /** One for each region. */
  readonly plans: readonly Plan[];
  /** The estimated time for one work-item. */
  readonly time: number;
  readonly advice: readonly Advice[];
}

interface Planning {
  readonly callees: Callees;
  readonly forcedWidth: Width | undefined;
}

/** Ranges are usually long in x, so lanes lie along y only where that is clearly better. */
const TURNING_GAIN = 1.4;

export function planKernel(kernel: Kernel, planning: Planning): KernelPlan {
  const alongX = planAlong(0, kernel, planning);
  if (alongX.keepsStep) return withJoinedRows(alongX, kernel, planning);
  const ids = kernel.implicit.filter(isId);
  const mayTurn = ids.some(({ dimension }) => dimension === 1) && !ids.some(({ name }) => name === 'local_linear_id');
  if (!mayTurn || planning.forcedWidth === 1) return alongX;
  // Work-items that share memory and tell each other apart only by y come in columns, which leave no lanes along x.
  const localIds = ids.filter(({ name }) => name === 'local_id');
  if (alongX.storage && localIds.length > 0 && localIds.every(({ dimension }) => dimension === 1))
    return planAlong(1, kernel, planning);
  const isNarrow =
    (kernel.signature.requiredGroupSize?.[0] ?? Infinity) < NATURAL_WIDTH ||
    ids.every(({ dimension }) => dimension > 0);
  if (!isNarrow && !alongX.plans.some((plan) => plan.crossesRows)) return alongX;
  const alongY = planAlong(1, kernel, planning);
  return alongY.time * TURNING_GAIN < alongX.time ? alongY : alongX;
}

function withJoinedRows(inRows: KernelPlan, kernel: Kernel, planning: Planning): KernelPlan {
  const rows = rowsOf(kernel);
  if (rows === 'regular') return inRows;
  const joined = joinRows(kernel, planning.callees.runner);
  if (rows === 'joined') return planAlong(0, joined, planning);
  // Few launches need it, so it is kept small.
  const forcedWidth = planning.forcedWidth === 1 ? 1 : NATURAL_WIDTH;
  return { ...inRows, joined: planAlong(0, joined, { ...planning, forcedWidth }) };
}

function planAlong(laneDimension: 0 | 1, prepared: Kernel, planning: Planning): KernelPlan {
  const { kernel, signature, implicit, isOneRow } = prepared;
  const { runner } = planning.callees;
  const { module } = runner.analyses;
  const given = signature.parameters.map(() => UNIFORM);
  const inRow = [...given, ...implicit.map((request) => shapeInRow(request, laneDimension))];
  const inGroup = [...given, ...implicit.map((request): Shape => (isId(request) ? 'varying' : UNIFORM))];
  const cut: Regions = hasBarrier(kernel)
    ? cutIntoRegions(cloneFunction(kernel), { inRow, inGroup }, runner)
    : {
        regions: [
          {
            fn: kernel.subGroupSize ? cloneFunction(kernel) : kernel,
            inputs: [],
            successors: [],
            mayEnd: true,
            at: kernel.at,
          },
        ],
        parts: false,
      };

  const queries = implicit.filter((request) => request.kind === 'query');
  const locals = implicit.flatMap(
    (request) => (request.kind === 'address' && module.variables.get(request.symbol)) || [],
  );
  const keepsStep = cut.regions.some(({ fn }) => runner.analyses.of(fn).summary.keepsStep);
  const observesGroups =
    keepsStep ||
    cut.storage !== undefined ||
    signature.parameters.some(({ kind }) => kind === 'local') ||
    implicit.some(revealsGroups);
  const fixedRow = signature.uniformGroups ? signature.requiredGroupSize?.[laneDimension] : undefined;
  const isFlat = queries.every(({ dimension }) => dimension === 0);
  const rows = !observesGroups ? 'whole' : isOneRow ? 'long' : (fixedRow ?? (isFlat ? 'long' : 'short'));
  const localIds = implicit.flatMap((request, index) =>
    isLocalIdAlong(request, laneDimension) ? [given.length + index] : [],
  );

  const plans = cut.regions.map(({ fn, inputs }) => {
    if (cut.storage) cleanUp(fn, runner);
    alignIds(fn, localIds, runner);
    return planRegion(fn, {
      ...planning,
      parameters: [...inRow, ...(cut.storage?.shapes ?? []), ...inputs.map(() => UNIFORM)],
      localIds,
      isRefilled: (space) => space === 'private' && !cut.storage,
      rows,
    });
  });
  const time = plans.reduce((sum, plan) => sum + plan.time, 0);
  const advice = cut.regions.flatMap((region) =>
    adviseOnLocks(region, (index) => inGroup[index] === 'varying', runner),
  );
  return { advice, ...prepared, ...cut, locals, observesGroups, laneDimension, keepsStep, plans, time };
}
