// Platforms and devices (chapter 4.1 to 4.3).
import { fail } from '../error.ts';
import * as cl from '../constants/index.ts';
import { Device, PLATFORM, Platform, ROOT_DEVICE } from '../objects/device.ts';
import { timestamp } from '../objects/event.ts';
import { expect } from '../objects/handle.ts';
import type { cl_device_id, cl_platform_id } from '../types.ts';
import { type Answer, checkBits, checkList, hex, isNull, query } from './arguments.ts';
import { DEVICE_INFO, PLATFORM_INFO } from './device-info.ts';

/** There is one platform, so `NULL` can only mean that. */
function expectPlatform(platform: cl_platform_id | null): Platform {
  return isNull(platform) ? PLATFORM : expect(Platform, platform, 'platform');
}

/** Lists the platforms. There is one. */
export function clGetPlatformIDs(): cl_platform_id[] {
  return [PLATFORM];
}

/** Answers a `CL_PLATFORM_` query. */
export function clGetPlatformInfo<Name extends keyof typeof PLATFORM_INFO>(
  platform: cl_platform_id | null,
  param_name: Name,
): Answer<typeof PLATFORM_INFO, Name> {
  return query(PLATFORM_INFO, expectPlatform(platform), param_name);
}

/** Lists the devices of a type. There is one, a CPU. */
export function clGetDeviceIDs(platform: cl_platform_id | null, device_type: number): cl_device_id[] {
  expectPlatform(platform);
  if (device_type === cl.CL_DEVICE_TYPE_ALL) return [ROOT_DEVICE];
  const types = checkBits(device_type, 2 * cl.CL_DEVICE_TYPE_CUSTOM - 1, 'device_type', 'CL_INVALID_DEVICE_TYPE');
  if (types === 0) fail('CL_INVALID_DEVICE_TYPE', 'device_type names no type');
  if (types & (cl.CL_DEVICE_TYPE_CPU | cl.CL_DEVICE_TYPE_DEFAULT)) return [ROOT_DEVICE];
  fail('CL_DEVICE_NOT_FOUND', `no device has the device_type ${hex(types)}: the only one is a CL_DEVICE_TYPE_CPU`);
}

/** Answers a `CL_DEVICE_` query. */
export function clGetDeviceInfo<Name extends keyof typeof DEVICE_INFO>(
  device: cl_device_id,
  param_name: Name,
): Answer<typeof DEVICE_INFO, Name> {
  return query(DEVICE_INFO, expect(Device, device, 'device'), param_name);
}

/** Divides a device's threads among sub-devices, equally or by counts. */
export function clCreateSubDevices(in_device: cl_device_id, properties: readonly number[]): cl_device_id[] {
  const parent = expect(Device, in_device, 'in_device');
  const [scheme, ...rest] = checkList(properties, 'properties');
  const values = rest.includes(0) ? rest.slice(0, rest.indexOf(0)) : rest;
  if (!values.every(Number.isInteger)) fail('CL_INVALID_VALUE', 'properties must hold whole numbers');
  const isEqual = scheme === cl.CL_DEVICE_PARTITION_EQUALLY;
  if (!isEqual && scheme !== cl.CL_DEVICE_PARTITION_BY_COUNTS) {
    fail('CL_INVALID_VALUE', `properties[0] (${hex(scheme)}) is not a way in which this device is partitioned`);
  }
  const counts = isEqual ? equalCounts(parent, values) : givenCounts(parent, values);
  const closed = isEqual ? [scheme, ...values, 0] : [scheme, ...values, cl.CL_DEVICE_PARTITION_BY_COUNTS_LIST_END, 0];
  let end = parent.firstThread;
  return counts.map((threads) => {
    end += threads;
    return new Device({ parent, firstThread: end - threads, threads, properties: closed });
  });
}

function equalCounts({ threads }: Device, values: readonly number[]): number[] {
  const [each] = values;
  if (values.length !== 1 || each < 1) fail('CL_INVALID_VALUE', 'CL_DEVICE_PARTITION_EQUALLY takes one positive count');
  if (each > threads) fail('CL_DEVICE_PARTITION_FAILED', `in_device has ${threads} compute units, fewer than ${each}`);
  return Array.from({ length: Math.floor(threads / each) }, () => each);
}

function givenCounts({ threads }: Device, counts: readonly number[]): readonly number[] {
  if (counts.length === 0) fail('CL_INVALID_VALUE', 'CL_DEVICE_PARTITION_BY_COUNTS takes at least one count');
  if (counts.every((count) => count > 0) && counts.reduce((sum, count) => sum + count) <= threads) return counts;
  const reason = `the counts ${counts.join(', ')} must be positive, and add up to at most ${threads} compute units`;
  fail('CL_INVALID_DEVICE_PARTITION_COUNT', reason);
}

/** Adds a reference to a sub-device. */
export function clRetainDevice(device: cl_device_id): void {
  expect(Device, device, 'device').retain();
}

/** Gives up a reference to a sub-device. */
export function clReleaseDevice(device: cl_device_id): void {
  expect(Device, device, 'device').release();
}

/** Reads the device's clock and the host's, in nanoseconds. They are the same clock. */
export function clGetDeviceAndHostTimer(device: cl_device_id): { device_timestamp: number; host_timestamp: number } {
  const now = clGetHostTimer(device);
  return { device_timestamp: now, host_timestamp: now };
}

/** Reads the host's clock, in nanoseconds. */
export function clGetHostTimer(device: cl_device_id): number {
  expect(Device, device, 'device');
  return timestamp();
}

/** Hints that the compiler is no longer needed. JavaScript cannot unload a module, so nothing happens. */
export function clUnloadPlatformCompiler(platform: cl_platform_id): void {
  expect(Platform, platform, 'platform');
}

/** The OpenCL 1.1 form of `clUnloadPlatformCompiler`. */
export function clUnloadCompiler(): void {
  clUnloadPlatformCompiler(PLATFORM);
}
