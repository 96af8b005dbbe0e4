// Chooses the versions in which a region runs. A row goes through them from the widest, each taking what the one before
// has left: a remainder, or a step that lost a bet. The last has width 1, unless no row can leave it anything.
import { type Instruction, type IrFunction, parametersOf } from '../../ir/nodes.ts';
import { isAccess } from '../../optimize/analysis/places.ts';
import { Bets } from '../analysis/bets.ts';
import type { Body } from '../analysis/body.ts';
import type { Divergence } from '../analysis/divergence.ts';
import { magnitude } from '../analysis/likely.ts';
import type { Shape } from '../analysis/shapes.ts';
import { instructionsOf } from '../call-graph.ts';
import type { Callees } from './callees.ts';
import { Forms, NATURAL_WIDTH, type Version } from './forms.ts';

export const WIDTHS = [1, 2, 4, 8, 16] as const;
export type Width = (typeof WIDTHS)[number];

export interface Plan {
  readonly versions: readonly Version[];
  /** The estimated time for one work-item. */
  readonly time: number;
  /** Why the width is 1, if it is. */
  readonly reason?: string;
  /** Whether neighbours access memory a row apart, which lanes along another dimension might not. */
  readonly crossesRows: boolean;
}

export interface Circumstances {
  readonly parameters: readonly Shape[];
  /** The indices of the parameters that hold local ids. */
  readonly localIds: readonly number[];
  readonly isIrrevocable: (instruction: Instruction) => boolean;
  /** The length of every row if the kernel fixes it, or else whether rows tend to be short. */
  readonly rows: number | 'short' | 'long';
  readonly forcedWidth: Width | undefined;
  readonly callees: Callees;
}

/** Sizes, as estimated, up to which a region is widened at all, beyond the natural width, and twice over. */
const SIZE_LIMITS = { widened: 200_000, wider: 8000, twice: 2500 } as const;
/** The private memory that one step may use. */
const FRAME_LIMIT = 1 << 20;
/** What a wider version must gain to be worth its longer remainders and its size. */
const WIDER_GAIN = 1.03;
const STEP_COST = 12;
const CACHE_LINE = 64n;

export function planRegion(region: IrFunction, circumstances: Circumstances): Plan {
  const { parameters, localIds, isIrrevocable, rows, forcedWidth, callees } = circumstances;
  const { summaries } = callees;
  const { isUniformCall } = summaries;
  const forms = new Forms(region, callees.estimate);
  const general = (width: number): Version => forms.version(width, () => ({ parameters, isUniformCall }));
  const betsIn = (body: Body): Bets =>
    new Bets(
      body,
      localIds.map((index) => parametersOf(body.fn)[index]),
      isIrrevocable,
    );
  const betting = (width: number): Version =>
    forms.version(width, (body) => ({ parameters, isUniformCall, bets: betsIn(body) }));

  const scalar = general(1);
  let crossesRows = false;
  const scalarOnly = (reason: string): Plan => ({ versions: [scalar], time: timeOf(scalar), reason, crossesRows });
  if (forcedWidth === 1) return scalarOnly('that width was asked for');
  if (summaries.of(region).waits) return scalarOnly('a loop may wait for another work-item');
  if (scalar.size * NATURAL_WIDTH > SIZE_LIMITS.widened) return scalarOnly('the code is too large to widen');

  const frame = instructionsOf(region).reduce((sum, each) => sum + (each.kind === 'slot' ? each.size : 0), 0);
  const fits = (width: number): boolean => (typeof rows !== 'number' || width <= rows) && frame * width <= FRAME_LIMIT;
  const isSmall = scalar.size <= SIZE_LIMITS.twice;
  let best = scalar;
  // Two work-items fill a register only with vectors or 64-bit lanes, and four then do no worse.
  const candidates = fits(NATURAL_WIDTH) ? WIDTHS.filter((width) => width >= NATURAL_WIDTH) : [2];
  for (const width of forcedWidth ? [forcedWidth] : candidates.filter(fits)) {
    const version = isSmall ? betting(width) : general(width);
    crossesRows ||= hasDistantNeighbours(version.divergence);
    if (!forcedWidth && width > NATURAL_WIDTH && version.size > SIZE_LIMITS.wider) break;
    if (!forcedWidth && timeOf(version) * WIDER_GAIN >= timeOf(best)) break;
    best = version;
  }
  if (best === scalar) {
    return scalarOnly(
      fits(2) ? 'running work-items side by side would be slower' : 'rows are too short or private arrays too large',
    );
  }

  const { width } = best.divergence;
  const versions = [best];
  const leavesWork = (): boolean => {
    const { divergence } = versions[versions.length - 1];
    return divergence.placedBets.size > 0 || typeof rows !== 'number' || rows % divergence.width !== 0;
  };
  if (rows === 'short' && width > 8 && best.size <= SIZE_LIMITS.twice / 2) versions.push(betting(8));
  if (leavesWork() && isSmall && (width > NATURAL_WIDTH || best.divergence.placedBets.size > 0)) {
    const middle = general(Math.min(width, NATURAL_WIDTH));
    if (forcedWidth || timeOf(middle) < timeOf(scalar)) versions.push(middle);
  }
  if (leavesWork()) versions.push(scalar);
  return { versions, time: timeOf(best), crossesRows };
}

function timeOf({ time, divergence }: Version): number {
  return (time + STEP_COST) / divergence.width;
}

function hasDistantNeighbours({ body, shapeOf }: Divergence): boolean {
  return instructionsOf(body.fn)
    .filter(isAccess)
    .some(({ operands: [address], space }) => {
      const shape = shapeOf(address);
      return space !== 'private' && (typeof shape === 'bigint' ? magnitude(shape) >= CACHE_LINE : shape === 'stepped');
    });
}
