// Contexts (chapter 4.4).
import { describe, fail } from '../error.ts';
import * as cl from '../constants/index.ts';
import { Context, type ContextProperty } from '../objects/context.ts';
import { Device, Platform } from '../objects/device.ts';
import { expect } from '../objects/handle.ts';
import type { PropertyList, cl_context, cl_device_id } from '../types.ts';
import {
  type Answer,
  type Queries,
  checkCallback,
  checkList,
  checkOptionalCallback,
  query,
  readProperties,
} from './arguments.ts';
import { clGetDeviceIDs } from './platform.ts';

const CONTEXT_INFO = {
  [cl.CL_CONTEXT_REFERENCE_COUNT]: (context) => context.references,
  [cl.CL_CONTEXT_NUM_DEVICES]: (context) => context.devices.length,
  [cl.CL_CONTEXT_DEVICES]: (context): cl_device_id[] => context.devices.map((device) => device.lend()),
  [cl.CL_CONTEXT_PROPERTIES]: (context) => [...context.properties],
} satisfies Queries<Context>;

export function expectContext(context: cl_context): Context {
  return expect(Context, context, 'context');
}

/** The argument called `name`, if it is one of the devices or a part of one. */
export function expectDeviceAmong(devices: readonly Device[], value: unknown, name: string): Device {
  const device = expect(Device, value, name);
  return device.isAmong(devices) ? device : fail('CL_INVALID_DEVICE', `${name} is not among the object's devices`);
}

/** Creates a context, with a memory of its own. `pfn_notify` hears of each command that fails. */
export function clCreateContext(
  properties: PropertyList<ContextProperty>,
  devices: readonly cl_device_id[],
  pfn_notify?: ((errinfo: string) => void) | null,
): cl_context {
  const names = [cl.CL_CONTEXT_PLATFORM, cl.CL_CONTEXT_INTEROP_USER_SYNC];
  const { values, list } = readProperties(properties, names, 'CL_INVALID_PROPERTY');
  if (values.has(cl.CL_CONTEXT_PLATFORM)) expect(Platform, values.get(cl.CL_CONTEXT_PLATFORM), 'CL_CONTEXT_PLATFORM');
  const sync = values.get(cl.CL_CONTEXT_INTEROP_USER_SYNC) ?? false;
  if (![true, false, cl.CL_TRUE, cl.CL_FALSE].some((value) => value === sync)) {
    fail('CL_INVALID_PROPERTY', `CL_CONTEXT_INTEROP_USER_SYNC must be true or false, not ${describe(sync)}`);
  }
  const members = checkList(devices, 'devices').map((device, index) => expect(Device, device, `devices[${index}]`));
  return new Context([...new Set(members)], list, checkOptionalCallback(pfn_notify, 'pfn_notify'));
}

/** Creates a context for the devices of a type. */
export function clCreateContextFromType(
  properties: PropertyList<ContextProperty>,
  device_type: number,
  pfn_notify?: ((errinfo: string) => void) | null,
): cl_context {
  return clCreateContext(properties, clGetDeviceIDs(null, device_type), pfn_notify);
}

/** Adds a reference to a context. */
export function clRetainContext(context: cl_context): void {
  expectContext(context).retain();
}

/** Gives up a reference to a context. It lasts while any of its objects does. */
export function clReleaseContext(context: cl_context): void {
  expectContext(context).release();
}

/** Answers a `CL_CONTEXT_` query. */
export function clGetContextInfo<Name extends keyof typeof CONTEXT_INFO>(
  context: cl_context,
  param_name: Name,
): Answer<typeof CONTEXT_INFO, Name> {
  return query(CONTEXT_INFO, expectContext(context), param_name);
}

/** Asks for a call when the context is destroyed. The last to ask is called first. */
export function clSetContextDestructorCallback(context: cl_context, pfn_notify: (context: cl_context) => void): void {
  const owner = expectContext(context);
  const notify = checkCallback(pfn_notify, 'pfn_notify');
  owner.onDestroy(() => notify(context));
}
