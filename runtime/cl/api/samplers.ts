// Samplers (chapter 5.7).
import { describe, fail } from '../error.ts';
import { SAMPLER } from '../../format/image.ts';
import * as cl from '../constants/index.ts';
import { expect } from '../objects/handle.ts';
import { ADDRESSING_BITS, FILTER_BITS, Sampler } from '../objects/sampler.ts';
import type { PropertyList, cl_bool, cl_context, cl_sampler } from '../types.ts';
import { type Answer, type Queries, hex, query, readProperties } from './arguments.ts';
import { expectContext } from './contexts.ts';

const SAMPLER_INFO = {
  [cl.CL_SAMPLER_REFERENCE_COUNT]: (sampler) => sampler.references,
  [cl.CL_SAMPLER_CONTEXT]: (sampler): cl_context => sampler.context.lend(),
  [cl.CL_SAMPLER_NORMALIZED_COORDS]: (sampler) => sampler.settings.normalized,
  [cl.CL_SAMPLER_ADDRESSING_MODE]: (sampler) => sampler.settings.addressing,
  [cl.CL_SAMPLER_FILTER_MODE]: (sampler) => sampler.settings.filter,
  [cl.CL_SAMPLER_PROPERTIES]: (sampler) => [...sampler.settings.properties],
} satisfies Queries<Sampler>;

function createSampler(context: cl_context, given: readonly unknown[], properties: readonly number[]): Sampler {
  const owner = expectContext(context);
  const [coordinates, addressing, filter] = given;
  const normalized = coordinates === true || coordinates === cl.CL_TRUE;
  const addressingBits = ADDRESSING_BITS.get(addressing);
  const filterBits = FILTER_BITS.get(filter);
  if (!normalized && coordinates !== false && coordinates !== cl.CL_FALSE) {
    fail('CL_INVALID_VALUE', `normalized_coords must be true or false, not ${describe(coordinates)}`);
  }
  if (addressingBits === undefined)
    fail('CL_INVALID_VALUE', `addressing_mode (${hex(addressing)}) is no CL_ADDRESS_ mode`);
  if (filterBits === undefined) fail('CL_INVALID_VALUE', `filter_mode (${hex(filter)}) is no CL_FILTER_ mode`);
  if (!normalized && (addressing === cl.CL_ADDRESS_REPEAT || addressing === cl.CL_ADDRESS_MIRRORED_REPEAT)) {
    fail('CL_INVALID_VALUE', 'an addressing_mode that repeats needs normalized_coords');
  }
  const bits = SAMPLER.normalized[`${normalized}`] | addressingBits | filterBits;
  return new Sampler(owner, { normalized, addressing: Number(addressing), filter: Number(filter), properties, bits });
}

/** Creates a sampler from a property list. By default it is normalized, clamps, and takes the nearest pixel. */
export function clCreateSamplerWithProperties(
  context: cl_context,
  sampler_properties?: PropertyList<boolean>,
): cl_sampler {
  const names = [cl.CL_SAMPLER_NORMALIZED_COORDS, cl.CL_SAMPLER_ADDRESSING_MODE, cl.CL_SAMPLER_FILTER_MODE];
  const defaults = [true, cl.CL_ADDRESS_CLAMP, cl.CL_FILTER_NEAREST];
  const { values, list } = readProperties(sampler_properties, names, 'CL_INVALID_VALUE');
  const given = names.map((name, index) => values.get(name) ?? defaults[index]);
  return createSampler(context, given, list.map(Number));
}

/** Creates a sampler from its three settings. */
export function clCreateSampler(
  context: cl_context,
  normalized_coords: cl_bool,
  addressing_mode: number,
  filter_mode: number,
): cl_sampler {
  return createSampler(context, [normalized_coords, addressing_mode, filter_mode], []);
}

/** Adds a reference to a sampler. */
export function clRetainSampler(sampler: cl_sampler): void {
  expect(Sampler, sampler, 'sampler').retain();
}

/** Gives up a reference to a sampler. */
export function clReleaseSampler(sampler: cl_sampler): void {
  expect(Sampler, sampler, 'sampler').release();
}

/** Answers a `CL_SAMPLER_` query. */
export function clGetSamplerInfo<Name extends keyof typeof SAMPLER_INFO>(
  sampler: cl_sampler,
  param_name: Name,
): Answer<typeof SAMPLER_INFO, Name> {
  return query(SAMPLER_INFO, expect(Sampler, sampler, 'sampler'), param_name);
}
