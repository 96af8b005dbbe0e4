// Parts the cost model's estimate for a kernel among the places that there is a remark on.
import { expectedTrips } from '../../analysis/trips.ts';
import type { Divergence } from '../../analysis/uniformity/divergence.ts';
import { isCall } from '../../ir/calls.ts';
import type { Loop } from '../../ir/flow/loops.ts';
import type { Instruction } from '../../ir/nodes.ts';
import type { Location } from '../../source/location.ts';
import type { Callees } from '../plan/callees.ts';
import { type EstimateCall, estimate } from '../plan/estimate.ts';
import type { KernelPlan } from '../plan/kernel.ts';
import { type Remark, Remarks, lineOf } from './remarks.ts';

interface Finding extends Remark {
  readonly at: Location | undefined;
  time: number;
}

/** Some time, of which the findings account for a part. */
export class Account {
  time = 0;
  readonly findings = new Map<string, Finding>();

  /** Equal remarks on one line become one. */
  note(remark: Remark, at: Location | undefined, time: number): void {
    const key = `${lineOf(at)} ${remark.message}`;
    const finding = this.findings.get(key) ?? { ...remark, at, time: 0 };
    this.findings.set(key, finding);
    finding.time += time;
  }

  add(other: Account, factor: number): void {
    this.time += factor * other.time;
    for (const finding of other.findings.values()) this.note(finding, finding.at, factor * finding.time);
  }
}

export class Shares {
  private readonly callees: Callees;
  private readonly hostFuses: boolean;
  private readonly helpers = new Map<Divergence, Account>();

  constructor(callees: Callees, hostFuses: boolean) {
    this.callees = callees;
    this.hostFuses = hostFuses;
  }

  /** For one work-item, in each region's widest version. */
  ofRegions(plan: KernelPlan): Account[] {
    const rounds = this.roundsOf(plan);
    return plan.plans.map(({ versions: [{ divergence }] }, index) => {
      // The region after a loop's last barrier also holds what follows the loop, which runs once.
      const most = index === 0 ? 1 : (rounds.get(plan.regions[index].at) ?? 1);
      return this.of(divergence, ({ at }) => Math.min(most, rounds.get(at) ?? most) / divergence.width);
    });
  }

  /** How often the loops that hold barriers repeat each place. Those are no loops within a region. */
  private roundsOf({ kernel }: KernelPlan): Map<Location | undefined, number> {
    const { loops } = this.callees.runner.analyses.of(kernel);
    const trips = new Map<Loop | undefined, number>();
    for (const loop of loops.all.toReversed()) {
      const isCut = [...loop.blocks].some((block) => block.instructions.some(({ kind }) => kind === 'barrier'));
      trips.set(loop, (trips.get(loop.parent) ?? 1) * (isCut ? expectedTrips(loop, loops) : 1));
    }
    const rounds = new Map<Location | undefined, number>();
    for (const block of kernel.blocks)
      for (const { at } of [...block.instructions, block.terminator])
        rounds.set(at, Math.max(rounds.get(at) ?? 1, trips.get(loops.of(block)) ?? 1));
    return rounds;
  }

  private of(divergence: Divergence, weightOf: (place: Pick<Instruction, 'at'>) => number): Account {
    const { callees } = this;
    const isEmulated = (call: Instruction): boolean => !this.hostFuses && isCall(call) && !!callees.of(call).fused;
    const estimateCall: EstimateCall = (call) =>
      isEmulated(call) ? callees.estimateBody(call, divergence) : callees.estimate(call, divergence);
    const account = new Account();
    const remarks = new Remarks(divergence);
    estimate(divergence, estimateCall, (block, times) => {
      account.time += times[block.instructions.length] * weightOf(block.terminator);
      block.instructions.forEach((instruction, index) => {
        const time = times[index] * weightOf(instruction);
        if (isCall(instruction) && callees.of(instruction).at) {
          const { body } = callees.estimateBody(instruction, divergence);
          if (body.time > 0) return account.add(this.ofHelper(body.divergence), time / body.time);
        }
        const remark = remarks.on(instruction, isEmulated(instruction));
        account.time += time;
        if (remark) account.note(remark, instruction.at, time);
      });
    });
    return account;
  }

  private ofHelper(divergence: Divergence): Account {
    const account = this.helpers.get(divergence) ?? this.of(divergence, () => 1);
    this.helpers.set(divergence, account);
    return account;
  }
}
