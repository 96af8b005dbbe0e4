// Chooses the versions in which a region runs. A row goes through them from the widest, each taking what the one before
// has left: a remainder, or a step that lost a bet. The last has width 1, unless no row can leave it anything or
// sub-groups must stay together.
import { registers } from '../../analysis/costs.ts';
import { Bets } from '../../analysis/uniformity/bets.ts';
import type { Divergence } from '../../analysis/uniformity/divergence.ts';
import { magnitude } from '../../analysis/uniformity/likely.ts';
import { type Shape, UNIFORM } from '../../analysis/uniformity/shapes.ts';
import { isAccess, slotBytes } from '../../ir/accesses.ts';
import { type IrFunction, parametersOf } from '../../ir/nodes.ts';
import type { Space } from '../../ir/opcodes.ts';
import { instructionsOf } from '../../ir/uses.ts';
import { type Assume, Forms, NATURAL_WIDTH } from '../forms/index.ts';
import { leastWidthOf, withWholeSubGroups } from '../prepare/sub-groups.ts';
import type { Callees } from './callees.ts';
import { type Version, Versions } from './versions.ts';

export const WIDTHS = [1, 2, 4, 8, 16] as const;
export type Width = (typeof WIDTHS)[number];

/** What keeps a region at width 1. */
export type Obstacle = 'forced' | 'waits' | 'large' | 'cramped' | 'slower';

export interface Plan {
  readonly versions: readonly Version[];
  /** The estimated time for one work-item. */
  readonly time: number;
  /** Why the width is 1, if it is. */
  readonly reason?: Obstacle;
  /** Whether the last version is wide, and runs a short last step under a mask. */
  readonly masksRemainder?: boolean;
  /** Whether neighbours access memory a row apart, which lanes along another dimension might not. */
  readonly crossesRows: boolean;
}

interface Circumstances {
  readonly parameters: readonly Shape[];
  /** The indices of the parameters that hold local ids. */
  readonly localIds: readonly number[];
  /** Whether a step that runs again also fills that memory again. */
  readonly isRefilled: (space: Space) => boolean;
  /** The length of every row if the kernel fixes it, or else whether rows tend to be short or long, or are those of the whole range. */
  readonly rows: number | 'short' | 'long' | 'whole';
  readonly forcedWidth: Width | undefined;
  readonly callees: Callees;
}

/** Sizes, as estimated, up to which a region is widened at all, beyond the natural width, twice over, and thrice. */
const SIZE_LIMITS = { widened: 200_000, wider: 20_000, twice: 2500, thrice: 100 } as const;
/** The private memory that one step may use. */
const FRAME_LIMIT = 1 << 20;
/** Larger code must earn its size: a version counts as this power of its size times as slow, 7% for twice as much. */
const SIZE_PENALTY = 0.1;
/** Where rows tend to be short, they are as likely to have this length as to be longer. */
const SHORT_ROW = 8;
/** Values of this many `v128` keep the processor busy, and more only spill. */
const ENOUGH_REGISTERS = 3;
const STEP_COST = 1.5;
const CACHE_LINE = 64n;

export function planRegion(region: IrFunction, circumstances: Circumstances): Plan {
  return new Planner(region, circumstances).plan();
}

class Planner {
  private readonly region: IrFunction;
  private readonly circumstances: Circumstances;
  private readonly versions: Versions;
  private readonly neverBets: Assume;
  private readonly scalar: Version;
  /** Whether the code may be repeated in a version that bets and one that does not. */
  private readonly isSmall: boolean;
  private crossesRows = false;

  constructor(region: IrFunction, circumstances: Circumstances) {
    this.region = region;
    this.circumstances = circumstances;
    const { parameters, localIds, isRefilled, callees } = circumstances;
    this.neverBets = () => ({ parameters });
    const betsIfSmall: Assume = (linear) => {
      const ids = localIds.map((index) => parametersOf(linear.fn)[index]);
      const bets = this.isSmall ? new Bets(linear, ids, isRefilled) : undefined;
      return { parameters, bets };
    };
    this.versions = new Versions(new Forms(region, callees.runner), betsIfSmall, callees.estimate);
    this.scalar = this.version(1, false);
    this.isSmall = this.scalar.size <= SIZE_LIMITS.twice;
  }

  plan(): Plan {
    const analyses = this.circumstances.callees.runner.analyses.of(this.region);
    const { waits } = analyses.summary;
    const subGroupSize = leastWidthOf(analyses);
    if (subGroupSize) return this.inSubGroups(subGroupSize, waits);
    const obstacle = this.obstacle(waits);
    const best = obstacle ? this.scalar : this.widest(this.scalar);
    if (best !== this.scalar) return this.withFollowers(best);
    return this.conclude([this.versions.tunedScalar()], {
      reason: obstacle ?? 'slower',
    });
  }

  /** A sub-group must not be split, nor share a step with another that it may wait for. */
  private inSubGroups(size: number, waits: boolean): Plan {
    const { rows, forcedWidth = size } = this.circumstances;
    const masksRemainder = typeof rows !== 'number' || rows % size !== 0;
    const last = this.version(size, false);
    if (waits || forcedWidth < size || last.size > SIZE_LIMITS.wider) return this.conclude([last], { masksRemainder });
    const whole = withWholeSubGroups(this.region, this.circumstances.callees.runner);
    const unmasked = whole ? new Planner(whole, this.circumstances) : this;
    const first = unmasked.widest(unmasked.version(size, true));
    const { width, placedBets } = first.divergence;
    const differs = masksRemainder || width > size || placedBets.size > 0;
    return this.conclude(differs ? [first, last] : [first], { masksRemainder });
  }

  private conclude(versions: Version[], more: Pick<Plan, 'reason' | 'masksRemainder'>): Plan {
    return { versions, time: itemTime(versions[0]), crossesRows: this.crossesRows, ...more };
  }

  private obstacle(waits: boolean): Obstacle | undefined {
    const { forcedWidth } = this.circumstances;
    if (forcedWidth === 1) return 'forced';
    if (waits) return 'waits';
    if (this.scalar.size * NATURAL_WIDTH > SIZE_LIMITS.widened) return 'large';
    return forcedWidth || this.fits(2) ? undefined : 'cramped';
  }

  private fits(width: number): boolean {
    const { rows } = this.circumstances;
    const frame = slotBytes(this.region);
    return (typeof rows !== 'number' || width <= rows) && frame * width <= FRAME_LIMIT;
  }

  /** Widens for as long as that pays. */
  private widest(narrowest: Version): Version {
    const { forcedWidth } = this.circumstances;
    const candidate = (width: number): Version => {
      const version = this.version(width, true);
      this.crossesRows ||= hasDistantNeighbours(version.divergence);
      return version;
    };
    if (forcedWidth) return forcedWidth < narrowest.divergence.width ? narrowest : candidate(forcedWidth);
    // Two work-items fill a register only with 64-bit lanes.
    const least = this.fits(NATURAL_WIDTH) && !hasLongLanes(this.region) ? NATURAL_WIDTH : 2;
    let best = narrowest;
    for (const width of WIDTHS.filter(
      (each) => each >= least && each > narrowest.divergence.width && this.fits(each),
    )) {
      const version = candidate(width);
      const isBetter = this.beats(version, best);
      if (isBetter) best = version;
      if (width >= NATURAL_WIDTH && (!isBetter || meanRegisters(version.divergence) >= ENOUGH_REGISTERS)) break;
    }
    return best;
  }

  private beats(wider: Version, narrower: Version): boolean {
    const { width } = wider.divergence;
    const burden = (time: number, size: number): number => time * size ** SIZE_PENALTY;
    const [time, narrowerTime] = [wider, narrower].map(itemTime);
    if (width > NATURAL_WIDTH && wider.size > SIZE_LIMITS.wider) return false;
    // Scalar code is there in any case, for the remainders.
    if (narrower === this.scalar) return time < narrowerTime;
    const toBeat = burden(narrowerTime, narrower.size);
    if (!this.outgrowsRows(width)) return burden(time, wider.size) < toBeat;
    return (
      wider.size <= SIZE_LIMITS.twice / 2 && burden((time + narrowerTime) / 2, wider.size + narrower.size) < toBeat
    );
  }

  /** Whether a version of this width needs one for short rows beside it. */
  private outgrowsRows(width: number): boolean {
    return this.circumstances.rows === 'short' && width > SHORT_ROW;
  }

  private withFollowers(best: Version): Plan {
    const { parameters, rows, forcedWidth } = this.circumstances;
    const { width, placedBets } = best.divergence;
    const versions = [best];
    const leavesWork = (): boolean => {
      const { divergence } = versions[versions.length - 1];
      return divergence.placedBets.size > 0 || typeof rows !== 'number' || rows % divergence.width !== 0;
    };
    if (this.outgrowsRows(width) && best.size <= SIZE_LIMITS.twice / 2) versions.push(this.version(SHORT_ROW, true));
    if (leavesWork() && this.isSmall && (width > NATURAL_WIDTH || placedBets.size > 0)) {
      const middle = this.version(Math.min(width, NATURAL_WIDTH), false);
      if (forcedWidth || itemTime(middle) < itemTime(this.scalar)) {
        versions.push(middle);
        // A whole row has one remainder in many steps, which is not worth a large version of its own.
        if (rows === 'whole' && this.scalar.size > SIZE_LIMITS.thrice)
          return this.conclude(versions, { masksRemainder: true });
      }
    }
    if (!leavesWork()) return this.conclude(versions, {});
    // Where no value varies along a row, the kernel was written for groups of one work-item.
    const last = parameters.every((shape) => shape === UNIFORM) ? this.versions.tunedScalar() : this.scalar;
    return this.conclude([...versions, last], {});
  }

  private version(width: number, mayBet: boolean): Version {
    return mayBet ? this.versions.at(width) : this.versions.at(width, this.neverBets);
  }
}

function itemTime({ time, divergence }: Version): number {
  return (time + STEP_COST) / divergence.width;
}

function hasDistantNeighbours({ linear, shapeOf }: Divergence): boolean {
  return instructionsOf(linear.fn)
    .filter(isAccess)
    .some(({ operands: [address], space }) => {
      const shape = shapeOf(address);
      return space !== 'private' && (typeof shape === 'bigint' ? magnitude(shape) >= CACHE_LINE : shape === 'stepped');
    });
}

function hasLongLanes(fn: IrFunction): boolean {
  return instructionsOf(fn).some(({ kind, type }) => kind === 'binary' && type.bits === 64);
}

function meanRegisters({ linear, shapeOf, width }: Divergence): number {
  const results = instructionsOf(linear.fn).filter((each) => each.kind === 'binary' && shapeOf(each) === 'varying');
  return results.reduce((sum, { type }) => sum + registers(type, width), 0) / Math.max(results.length, 1);
}
