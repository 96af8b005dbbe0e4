// Plans one kernel: cuts it into regions, and chooses the dimension along which lanes lie and each region's versions.
import type { KernelSignature } from '../../runtime/format/manifest.ts';
import { cloneFunction } from '../ir/clone.ts';
import type { IrFunction, IrModule, IrVariable } from '../ir/nodes.ts';
import { cleanUp } from '../optimize/index.ts';
import { type Shape, UNIFORM } from './analysis/shapes.ts';
import { hasBarrier } from './barriers/cuts.ts';
import { type Regions, STORAGE_SHAPES, cutIntoRegions } from './barriers/regions.ts';
import { GROUP_QUERIES } from './entry/group.ts';
import type { Callees } from './plan/callees.ts';
import { type Plan, type Width, planRegion } from './plan/plan.ts';
import type { Question } from './surroundings.ts';

export interface Kernel {
  readonly kernel: IrFunction;
  readonly signature: KernelSignature;
  /** What the parameters after those of the signature answer. */
  readonly questions: readonly Question[];
}

export interface KernelPlan extends Kernel, Regions {
  readonly locals: readonly IrVariable[];
  readonly observesGroups: boolean;
  readonly laneDimension: 0 | 1;
  /** Whether a group runs as a single row, for the sake of its sub-groups. */
  readonly isOneRow: boolean;
  /** One for each region. */
  readonly plans: readonly Plan[];
  /** The estimated time for one work-item. */
  readonly time: number;
}

export interface Planning {
  readonly module: IrModule;
  readonly callees: Callees;
  readonly forcedWidth: Width | undefined;
}

/** Ranges are usually long in x, so lanes lie along y only where that is clearly better. */
const TURNING_GAIN = 1.4;

export function planKernel(kernel: Kernel, planning: Planning): KernelPlan {
  const alongX = planAlong(0, kernel, planning);
  const ids = kernel.questions.filter(isId);
  const mayTurn = ids.some(({ dimension }) => dimension === 1) && !ids.some(({ name }) => name === 'local_linear_id');
  if (!mayTurn || planning.forcedWidth === 1 || !alongX.plans.some((plan) => plan.crossesRows)) return alongX;
  const alongY = planAlong(1, kernel, planning);
  return alongY.time * TURNING_GAIN < alongX.time ? alongY : alongX;
}

function isId(question: Question | undefined): question is Question & { kind: 'query' } {
  return question?.kind === 'query' && ['global_id', 'local_id', 'local_linear_id'].includes(question.name);
}

export function isLocalIdAlong(question: Question | undefined, laneDimension: number): boolean {
  return isId(question) && question.name !== 'global_id' && question.dimension === laneDimension;
}

export function shapeInRow(question: Question, laneDimension: number): Shape {
  return isId(question) && question.dimension === laneDimension ? 1n : UNIFORM;
}

function planAlong(laneDimension: 0 | 1, { kernel, signature, questions }: Kernel, planning: Planning): KernelPlan {
  const { module } = planning;
  const { summaries } = planning.callees;
  const given = signature.parameters.map(() => UNIFORM);
  const inRow = [...given, ...questions.map((question) => shapeInRow(question, laneDimension))];
  const inGroup = [...given, ...questions.map((question): Shape => (isId(question) ? 'varying' : UNIFORM))];
  const cut: Regions = hasBarrier(kernel)
    ? cutIntoRegions(cloneFunction(kernel), { inRow, inGroup }, summaries.isUniformCall)
    : { regions: [{ fn: kernel, inputs: [], successors: [], mayEnd: true, at: kernel.at }], parts: false };

  const queries = questions.filter((question) => question.kind === 'query');
  const locals = questions.flatMap(
    (question) => (question.kind === 'address' && module.variables.get(question.symbol)) || [],
  );
  const isOneRow = summaries.of(kernel).cooperates;
  const observesGroups =
    isOneRow ||
    cut.storage !== undefined ||
    locals.length > 0 ||
    signature.parameters.some(({ kind }) => kind === 'local') ||
    queries.some(({ name }) => GROUP_QUERIES.includes(name));
  const fixedRow = signature.uniformGroups ? signature.requiredGroupSize?.[laneDimension] : undefined;
  const isFlat = queries.every(({ dimension }) => dimension === 0);
  const rows = observesGroups && !isOneRow ? (fixedRow ?? (isFlat ? 'long' : 'short')) : 'long';
  const localIds = questions.flatMap((question, index) =>
    isLocalIdAlong(question, laneDimension) ? [given.length + index] : [],
  );

  const plans = cut.regions.map(({ fn, inputs }) => {
    if (cut.storage) cleanUp(fn);
    return planRegion(fn, {
      ...planning,
      parameters: [...inRow, ...(cut.storage ? STORAGE_SHAPES : []), ...inputs.map(() => UNIFORM)],
      localIds,
      // Without barriers, a step that runs again also fills its private memory again.
      isIrrevocable: cut.storage ? summaries.writes : summaries.writesShared,
      rows,
    });
  });
  const time = plans.reduce((sum, plan) => sum + plan.time, 0);
  return { kernel, signature, questions, ...cut, locals, observesGroups, laneDimension, isOneRow, plans, time };
}
