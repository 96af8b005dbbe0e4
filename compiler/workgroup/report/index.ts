// Says how a kernel was vectorised, and ranks what makes it slow by its estimated share of the time.
import { sourceLine } from '../../source/diagnostics.ts';
import type { Location } from '../../source/location.ts';
import type { Callees } from '../plan/callees.ts';
import type { KernelPlan } from '../plan/kernel.ts';
import type { Obstacle } from '../plan/region.ts';
import type { Remark } from './remarks.ts';
import { Account, Shares } from './shares.ts';

/** Empty where SPIR-V has no lines. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

export interface RegionReport extends Place {
  /** Of the kernel's estimated time, from 0 to 1. */
  readonly share: number;
  /** Of each version, the widest first. */
  readonly widths: readonly number[];
  readonly vectors?: 'whole' | 'split';
  /** Whether the narrower versions also take the steps that lose a bet. */
  readonly hasEdges: boolean;
  /** Why the width is 1, if it is. */
  readonly reason?: string;
}

export interface Entry extends Place, Remark {
  readonly share: number;
  readonly source?: string;
}

/** `--report --json` prints this, so its fields are public. */
export interface KernelReport extends Place {
  readonly kernel: string;
  readonly runsIn: 'groups' | 'whole rows';
  readonly laneDimension: number;
  readonly regions: readonly RegionReport[];
  /** The largest share first. That of a scalar region includes those of the entries in it. */
  readonly entries: readonly Entry[];
}

const OBSTACLES: Record<Obstacle, { readonly cause: string; readonly advice: string }> = {
  forced: { cause: 'that width was asked for', advice: 'leave out --width 1 and --sanitize' },
  waits: {
    cause: 'a loop may wait for another work-item',
    advice: 'replace the lock or the wait with an atomic operation, a barrier or a second launch',
  },
  large: { cause: 'the code is too large to widen', advice: 'unroll less, or split the kernel' },
  cramped: {
    cause: 'rows are too short or private arrays too large',
    advice: 'require a local size of at least 4 in x, and make private arrays smaller',
  },
  slower: {
    cause: 'running work-items side by side would be slower',
    advice: 'let neighbouring work-items touch neighbouring elements, and take the same branches and trips',
  },
};

const placeOf = (at: Location | undefined): Place =>
  at ? { file: at.file.name, line: at.line, column: at.column } : {};

/** Unless `hostFuses`, the shares are those on a host without relaxed SIMD. */
export function reportOn(plan: KernelPlan, callees: Callees, hostFuses: boolean): KernelReport {
  const accounts = new Shares(callees, hostFuses).ofRegions(plan);
  const whole = new Account();
  plan.plans.forEach(({ reason }, index) => {
    if (reason) {
      const { cause, advice } = OBSTACLES[reason];
      const message = `scalar region: from here, work-items run one at a time, as ${cause}`;
      whole.note({ kind: 'scalar', message, advice }, plan.regions[index].at, accounts[index].time);
    }
    whole.add(accounts[index], 1);
  });
  const shareOf = (time: number): number => Number((time / (whole.time || 1)).toFixed(4));
  return {
    kernel: plan.signature.name,
    ...placeOf(plan.kernel.at),
    runsIn: plan.observesGroups ? 'groups' : 'whole rows',
    laneDimension: plan.laneDimension,
    regions: plan.plans.map(({ versions, reason }, index) => ({
      ...placeOf(plan.regions[index].at),
      share: shareOf(accounts[index].time),
      widths: versions.map(({ divergence }) => divergence.width),
      vectors: versions[0].vectors,
      hasEdges: versions[0].divergence.placedBets.size > 0,
      reason: reason && OBSTACLES[reason].cause,
    })),
    entries: [...whole.findings.values()]
      .sort((one, other) => other.time - one.time)
      .map(({ at, time, ...remark }) => ({
        ...placeOf(at),
        share: shareOf(time),
        ...remark,
        source: at && sourceLine(at)?.trim(),
      })),
  };
}
