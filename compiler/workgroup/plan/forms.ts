// The forms in which a function can be widened, and which of them is cheapest.
import { cloneFunction } from '../../ir/clone.ts';
import type { IrFunction } from '../../ir/nodes.ts';
import { cleanUp } from '../../optimize/index.ts';
import { Body } from '../analysis/body.ts';
import { type Assumptions, Divergence } from '../analysis/divergence.ts';
import { type Estimate, type EstimateCall, estimate } from './estimate.ts';
import { hasVectors, splitVectors } from './split-vectors.ts';

/** One way to run a function for some number of work-items. */
export interface Version extends Estimate {
  readonly divergence: Divergence;
  /** Whether vector types are split into their components. */
  readonly splits: boolean;
}

export class Forms {
  private readonly fn: IrFunction;
  private readonly estimateCall: EstimateCall;
  private readonly whole: Body;
  private split: Body | undefined;

  constructor(fn: IrFunction, estimateCall: EstimateCall) {
    this.fn = fn;
    this.estimateCall = estimateCall;
    this.whole = new Body(cloneFunction(fn));
  }

  /** `assume` is asked for each form, as its assumptions may name the form's own values. */
  cheapest(width: number, assume: (body: Body) => Omit<Assumptions, 'width'>): Version {
    const bodies = width > 1 && hasVectors(this.fn) ? [this.whole, this.splitBody()] : [this.whole];
    const versions = bodies.map((body): Version => {
      const divergence = new Divergence(body, { ...assume(body), width });
      return { divergence, splits: body !== this.whole, ...estimate(divergence, this.estimateCall) };
    });
    return versions.reduce((best, version) => (version.time < best.time ? version : best));
  }

  private splitBody(): Body {
    if (!this.split) {
      const fn = splitVectors(this.fn);
      cleanUp(fn);
      this.split = new Body(fn);
    }
    return this.split;
  }
}
