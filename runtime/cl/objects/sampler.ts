// A sampler is three settings, which a kernel gets as one word.
import { SAMPLER } from '../../format/image.ts';
import * as cl from '../constants/memory.ts';
import type { Context } from './context.ts';
import { Handle } from './handle.ts';

export const ADDRESSING_BITS: ReadonlyMap<unknown, number> = new Map([
  [cl.CL_ADDRESS_NONE, SAMPLER.addressing.none],
  [cl.CL_ADDRESS_CLAMP_TO_EDGE, SAMPLER.addressing.clamp_to_edge],
  [cl.CL_ADDRESS_CLAMP, SAMPLER.addressing.clamp],
  [cl.CL_ADDRESS_REPEAT, SAMPLER.addressing.repeat],
  [cl.CL_ADDRESS_MIRRORED_REPEAT, SAMPLER.addressing.mirrored_repeat],
]);

export const FILTER_BITS: ReadonlyMap<unknown, number> = new Map([
  [cl.CL_FILTER_NEAREST, SAMPLER.filter.nearest],
  [cl.CL_FILTER_LINEAR, SAMPLER.filter.linear],
]);

interface SamplerSettings {
  readonly normalized: boolean;
  readonly addressing: number;
  readonly filter: number;
  readonly properties: readonly number[];
  /** What a kernel gets. */
  readonly bits: number;
}

export class Sampler extends Handle {
  static readonly noun = 'a sampler';
  static readonly error = 'CL_INVALID_SAMPLER';
  readonly kind = 'sampler';
  readonly context: Context;
  readonly settings: SamplerSettings;

  constructor(context: Context, settings: SamplerSettings) {
    super();
    this.context = context.hold();
    this.settings = settings;
  }

  protected override destroy(): void {
    this.context.drop();
  }
}
