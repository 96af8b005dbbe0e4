// The forms in which a function can be widened, and which of them is cheapest.
import { cloneFunction } from '../../ir/clone.ts';
import type { IrFunction } from '../../ir/nodes.ts';
import { cleanUp, tuneScalarLoops } from '../../optimize/index.ts';
import { Body } from '../analysis/body.ts';
import { type Assumptions, Divergence } from '../analysis/divergence.ts';
import { combineAccesses } from './combine-accesses.ts';
import { type Estimate, type EstimateCall, estimate } from './estimate.ts';
import { splitMixedTests } from './split-tests.ts';
import { hasVectors, splitVectors } from './split-vectors.ts';

/** One way to run a function for some number of work-items. */
export interface Version extends Estimate {
  readonly divergence: Divergence;
  /** Absent if there are no vector types, or one work-item a step. */
  readonly vectors: 'whole' | 'split' | undefined;
}

/** It is asked for each form, as its assumptions may name the form's own values. */
export type Assume = (body: Body) => Omit<Assumptions, 'width'>;

/** The width that fills a `v128` with 32-bit lanes. */
export const NATURAL_WIDTH = 4;

/** Transposes cost more in registers and latency than the estimate sees. */
const SPLITTING_GAIN = 1.1;

export class Forms {
  private readonly fn: IrFunction;
  private readonly estimateCall: EstimateCall;
  private readonly plain: Body;
  private readonly hasVectors: boolean;
  /** The first wide version settles the form, which makes every later one cheap to try. */
  private wide: { readonly body: Body; readonly vectors: Version['vectors'] } | undefined;

  constructor(fn: IrFunction, estimateCall: EstimateCall) {
    this.fn = fn;
    this.estimateCall = estimateCall;
    this.plain = new Body(cloneFunction(fn));
    this.hasVectors = hasVectors(fn);
  }

  version(width: number, assume: Assume): Version {
    if (width === 1) return this.analyse(this.plain, undefined, 1, assume);
    if (!this.wide) {
      const cheapest = this.compareForms(assume);
      this.wide = { body: cheapest.divergence.body, vectors: cheapest.vectors };
      if (width === NATURAL_WIDTH) return cheapest;
    }
    return this.analyse(this.wide.body, this.wide.vectors, width, assume);
  }

  /** Width 1, for where that does most of the work. */
  tunedScalar(assume: Assume): Version {
    const fn = cloneFunction(this.fn);
    tuneScalarLoops(fn);
    return this.analyse(new Body(fn), undefined, 1, assume);
  }

  private compareForms(assume: Assume): Version {
    let body = new Body(cloneFunction(this.fn));
    const survey = new Divergence(body, { ...assume(body), width: NATURAL_WIDTH });
    if ([combineAccesses(survey), splitMixedTests(survey)].includes(true)) body = tidied(body.fn);
    const whole = this.analyse(body, this.hasVectors ? 'whole' : undefined, NATURAL_WIDTH, assume);
    if (!this.hasVectors) return whole;
    const split = this.analyse(tidied(splitVectors(body.fn)), 'split', NATURAL_WIDTH, assume);
    return split.time * SPLITTING_GAIN < whole.time ? split : whole;
  }

  private analyse(body: Body, vectors: Version['vectors'], width: number, assume: Assume): Version {
    const divergence = new Divergence(body, { ...assume(body), width });
    return { divergence, vectors, ...estimate(divergence, this.estimateCall) };
  }
}

function tidied(fn: IrFunction): Body {
  cleanUp(fn);
  return new Body(fn);
}
