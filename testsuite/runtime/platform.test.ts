import { readFileSync } from 'node:fs';
import { afterEach, describe, expect, test } from 'vitest';
import * as cl from '../../runtime/cl/index.ts';
import { device, expectError, platform, runScript } from './setup.ts';

afterEach(() => cl.setThreadCount(null));

const info = (name, subject = device) => cl.clGetDeviceInfo(subject, name);

describe('the platform', () => {
  test('is one, of the full profile', () => {
    expect(cl.clGetPlatformIDs()).toHaveLength(1);
    expect(cl.clGetPlatformInfo(platform, cl.CL_PLATFORM_PROFILE)).toBe('FULL_PROFILE');
    expectError('CL_INVALID_PLATFORM', () => cl.clGetPlatformInfo(device, cl.CL_PLATFORM_NAME));
    expectError('CL_INVALID_VALUE', () => cl.clGetPlatformInfo(platform, cl.CL_DEVICE_NAME));
  });

  test('is of OpenCL 3.0 until it has a compiler, and then of 3.1 with all that this requires', async () => {
    const script = `const info = (name) => cl.clGetDeviceInfo(device, cl['CL_DEVICE_' + name]);
      const program = cl.clCreateProgramWithIL(cl.clCreateContext(null, [device]), wasm);
      cl.clBuildProgram(program);
      function report() {
        let emptyLocal = 0;
        try { cl.clSetKernelArg(cl.clCreateKernel(program, 'reverse'), 1, { localSize: 0 }); } catch ({ code }) { emptyLocal = code; }
        const versions = [cl.clGetPlatformInfo(null, cl.CL_PLATFORM_VERSION), info('VERSION')].map((text) => text.slice(0, 11));
        const names = ['NUMERIC_VERSION', 'EXTENSIONS', 'IL_VERSION', 'SPIRV_EXTENSIONS', 'SPIRV_CAPABILITIES'];
        console.log(JSON.stringify({ versions, emptyLocal, ...Object.fromEntries(names.map((name) => [name, info(name)])) }));
      }
      report();
      await import(${JSON.stringify(new URL('../../dist/compiler/online.js', import.meta.url))});
      report();`;
    const [before, after] = (await runScript(script)).split('\n').map((line) => JSON.parse(line));
    expect(before).toEqual({
      versions: ['OpenCL 3.0 ', 'OpenCL 3.0 '],
      emptyLocal: cl.CL_INVALID_ARG_SIZE,
      NUMERIC_VERSION: 3 << 22,
      EXTENSIONS: expect.not.stringContaining('cl_khr_il_program'),
      IL_VERSION: '',
      SPIRV_EXTENSIONS: [],
      SPIRV_CAPABILITIES: [],
    });
    expect(after).toMatchObject({
      versions: ['OpenCL 3.1 ', 'OpenCL 3.1 '],
      emptyLocal: cl.CL_SUCCESS,
      NUMERIC_VERSION: (3 << 22) + (1 << 12),
      IL_VERSION: 'SPIR-V_1.0 SPIR-V_1.1 SPIR-V_1.2 SPIR-V_1.3 SPIR-V_1.4',
      SPIRV_EXTENSIONS: expect.arrayContaining(
        ['bit_instructions', 'integer_dot_product', 'subgroup_rotate'].map((name) => `SPV_KHR_${name}`),
      ),
      SPIRV_CAPABILITIES: expect.arrayContaining([65, 66, 6017, 6018, 6019, 6025, 6026]),
    });
    const required = `device_uuid extended_bit_ops integer_dot_product spirv_queries subgroup_extended_types
      subgroup_rotate subgroup_shuffle subgroup_shuffle_relative suggested_local_work_size`.split(/\s+/);
    expect(after.EXTENSIONS.split(' ')).toEqual(expect.arrayContaining(required.map((name) => `cl_khr_${name}`)));
  });

  test('has a CPU and no other device', () => {
    for (const type of [cl.CL_DEVICE_TYPE_CPU | cl.CL_DEVICE_TYPE_GPU, cl.CL_DEVICE_TYPE_DEFAULT]) {
      expect(cl.clGetDeviceIDs(platform, type)).toEqual([device]);
    }
    expectError('CL_DEVICE_NOT_FOUND', () => cl.clGetDeviceIDs(platform, cl.CL_DEVICE_TYPE_GPU));
    expectError(
      'CL_INVALID_DEVICE_TYPE',
      () => cl.clGetDeviceIDs(platform, 0),
      () => cl.clGetDeviceIDs(platform, 64),
    );
    expectError('CL_INVALID_PLATFORM', () => cl.clGetDeviceIDs({}, cl.CL_DEVICE_TYPE_ALL));
  });

  test('has the functions of its own extensions, and takes the hint to unload its compiler', () => {
    expect(cl.clGetExtensionFunctionAddressForPlatform(platform, 'clCreateProgramWithILKHR')).toBe(
      cl.clCreateProgramWithIL,
    );
    expect(cl.clGetExtensionFunctionAddress('toString')).toBeNull();
    expect(cl.clGetExtensionFunctionAddress('clIcdGetPlatformIDsKHR')).toBeNull();
    expect(cl.clGetExtensionFunctionAddressForPlatform(platform, 'clIcdGetPlatformIDsKHR')).toBeNull();
    expect([cl.clUnloadCompiler(), cl.clUnloadPlatformCompiler(platform)]).toEqual([undefined, undefined]);
    expectError('CL_INVALID_PLATFORM', () => cl.clUnloadPlatformCompiler(null));
  });

  test('packs versions as the header does', () => {
    const version = cl.CL_MAKE_VERSION(1023, 2, 4095);
    expect(version).toBe(0xffc02fff);
    expect([cl.CL_VERSION_MAJOR(version), cl.CL_VERSION_MINOR(version), cl.CL_VERSION_PATCH(version)]).toEqual([
      1023, 2, 4095,
    ]);
  });
});

describe('the device', () => {
  test('answers every query of the header', () => {
    for (let name = cl.CL_DEVICE_TYPE; name <= 0x1075; name++) expect(info(name), name.toString(16)).toBeDefined();
    expectError('CL_INVALID_VALUE', () => info(0x1076));
    expectError('CL_INVALID_DEVICE', () => info(cl.CL_DEVICE_NAME, platform));
  });

  test('is what the interface says, and meets the minimums of the full profile', () => {
    expect(
      [cl.CL_DEVICE_TYPE, cl.CL_DEVICE_ADDRESS_BITS, cl.CL_DEVICE_ENDIAN_LITTLE].map((name) => info(name)),
    ).toEqual([2, 32, true]);
    expect(info(cl.CL_DEVICE_PLATFORM)).toBe(platform);
    expect(info(cl.CL_DEVICE_MAX_MEM_ALLOC_SIZE)).toBeGreaterThanOrEqual(info(cl.CL_DEVICE_GLOBAL_MEM_SIZE) / 4);
    expect(info(cl.CL_DEVICE_LOCAL_MEM_SIZE)).toBeGreaterThanOrEqual(32 << 10);
    expect(info(cl.CL_DEVICE_IMAGE2D_MAX_WIDTH)).toBeGreaterThanOrEqual(16384);
    expect(info(cl.CL_DEVICE_PRINTF_BUFFER_SIZE)).toBeGreaterThanOrEqual(1 << 20);
    expect(info(cl.CL_DEVICE_MEM_BASE_ADDR_ALIGN)).toBe(1024);
    expect(info(cl.CL_DEVICE_EXTENSIONS).split(' ')).toEqual(
      info(cl.CL_DEVICE_EXTENSIONS_WITH_VERSION).map(({ name }) => name),
    );
  });

  test('answers the queries of its extensions', () => {
    expect([cl.CL_DEVICE_UUID, cl.CL_DRIVER_UUID_KHR, cl.CL_DEVICE_LUID].map((name) => info(name).length)).toEqual([
      16, 16, 8,
    ]);
    expect(info(cl.CL_DEVICE_UUID)).not.toEqual(info(cl.CL_DRIVER_UUID));
    expect(info(cl.CL_DEVICE_INTEGER_DOT_PRODUCT_CAPABILITIES_KHR)).toBe(3);
    expect(info(cl.CL_DEVICE_EXTENSIONS_WITH_VERSION)).toContainEqual({
      name: 'cl_khr_integer_dot_product',
      version: 2 << 22,
    });
    expect(info(cl.CL_DEVICE_HALF_FP_ATOMIC_CAPABILITIES_EXT) & cl.CL_DEVICE_LOCAL_FP_ATOMIC_MIN_MAX_EXT).toBe(1 << 18);
  });

  test('claims a fused multiply-add and directed rounding only where the specification demands them', () => {
    const demanded = cl.CL_FP_FMA | cl.CL_FP_ROUND_TO_ZERO | cl.CL_FP_ROUND_TO_INF;
    const configs = [cl.CL_DEVICE_HALF_FP_CONFIG, cl.CL_DEVICE_SINGLE_FP_CONFIG, cl.CL_DEVICE_DOUBLE_FP_CONFIG];
    expect(configs.map((name) => info(name) & demanded)).toEqual([0, 0, demanded]);
  });

  test('has the version of the package', () => {
    const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
    expect(info(cl.CL_DRIVER_VERSION)).toBe(version.replace(/\.\d+$/, ''));
  });

  test('shares its clock with the host', () => {
    const before = cl.clGetHostTimer(device);
    const { device_timestamp, host_timestamp } = cl.clGetDeviceAndHostTimer(device);
    const times = [before, device_timestamp, host_timestamp, cl.clGetHostTimer(device)];
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(info(cl.CL_DEVICE_PROFILING_TIMER_RESOLUTION)).toBeGreaterThan(0);
    expectError(
      'CL_INVALID_DEVICE',
      () => cl.clGetHostTimer(null),
      () => cl.clGetDeviceAndHostTimer(null),
    );
  });
});

describe('sub-devices', () => {
  const { CL_DEVICE_PARTITION_EQUALLY: EQUALLY, CL_DEVICE_PARTITION_BY_COUNTS: BY_COUNTS } = cl;
  const units = (devices) => devices.map((each) => info(cl.CL_DEVICE_MAX_COMPUTE_UNITS, each));

  test('divide the compute units equally or by counts, also again', () => {
    cl.setThreadCount(7);
    expect(units(cl.clCreateSubDevices(device, [EQUALLY, 2, 0]))).toEqual([2, 2, 2]);
    const parts = cl.clCreateSubDevices(device, [BY_COUNTS, 4, 1]);
    expect(units(parts)).toEqual([4, 1]);
    expect(info(cl.CL_DEVICE_PARTITION_TYPE, parts[1])).toEqual([BY_COUNTS, 4, 1, 0, 0]);
    const [quarter] = cl.clCreateSubDevices(parts[0], [EQUALLY, 1]);
    expect(info(cl.CL_DEVICE_PARENT_DEVICE, quarter)).toBe(parts[0]);
    expect(info(cl.CL_DEVICE_PARENT_DEVICE)).toBeNull();
  });

  test('refuse what cannot be divided so', () => {
    cl.setThreadCount(2);
    const divide =
      (...properties) =>
      () =>
        cl.clCreateSubDevices(device, properties);
    expectError(
      'CL_INVALID_VALUE',
      divide(),
      divide(EQUALLY, 0),
      divide(BY_COUNTS),
      divide(cl.CL_DEVICE_PARTITION_BY_AFFINITY_DOMAIN, 1),
    );
    expectError('CL_DEVICE_PARTITION_FAILED', divide(EQUALLY, 3));
    expectError('CL_INVALID_DEVICE_PARTITION_COUNT', divide(BY_COUNTS, 2, 1), divide(BY_COUNTS, -1));
    expectError('CL_INVALID_DEVICE', () => cl.clCreateSubDevices(null, [EQUALLY, 1]));
  });

  test('are counted, and the root device is not', () => {
    const [part] = cl.clCreateSubDevices(device, [EQUALLY, 1]);
    for (const each of [part, device]) cl.clRetainDevice(each);
    expect([part, device].map((each) => info(cl.CL_DEVICE_REFERENCE_COUNT, each))).toEqual([2, 1]);
    for (const each of [part, part, device, device]) cl.clReleaseDevice(each);
    expect(info(cl.CL_DEVICE_REFERENCE_COUNT)).toBe(1);
    expectError(
      'CL_INVALID_DEVICE',
      () => cl.clRetainDevice(part),
      () => cl.clReleaseDevice(part),
    );
  });
});

describe('a context', () => {
  test('knows its devices and properties', () => {
    const [part] = cl.clCreateSubDevices(device, [cl.CL_DEVICE_PARTITION_EQUALLY, 1]);
    const context = cl.clCreateContext([cl.CL_CONTEXT_PLATFORM, platform], [device, part, device]);
    expect(cl.clGetContextInfo(context, cl.CL_CONTEXT_NUM_DEVICES)).toBe(2);
    expect(cl.clGetContextInfo(context, cl.CL_CONTEXT_DEVICES)[1]).toBe(part);
    expect(cl.clGetContextInfo(context, cl.CL_CONTEXT_PROPERTIES)).toEqual([cl.CL_CONTEXT_PLATFORM, platform, 0]);
    const typed = cl.clCreateContextFromType(null, cl.CL_DEVICE_TYPE_CPU);
    expect(cl.clGetContextInfo(typed, cl.CL_CONTEXT_DEVICES)).toEqual([device]);
    expect(cl.clGetContextInfo(typed, cl.CL_CONTEXT_PROPERTIES)).toEqual([]);
    expectError('CL_INVALID_VALUE', () => cl.clGetContextInfo(context, 0));
  });

  test('refuses bad properties and devices', () => {
    const create =
      (...properties) =>
      () =>
        cl.clCreateContext(properties, [device]);
    const { CL_CONTEXT_PLATFORM: PLATFORM, CL_CONTEXT_INTEROP_USER_SYNC: SYNC } = cl;
    expectError('CL_INVALID_PROPERTY', create(1, 1), create(SYNC, 2), create(SYNC, 1, SYNC, 1), create(PLATFORM));
    expectError('CL_INVALID_PLATFORM', create(PLATFORM, device), () => cl.clCreateContextFromType([PLATFORM, 1], 2));
    expectError(
      'CL_INVALID_VALUE',
      () => cl.clCreateContext(null, []),
      () => cl.clCreateContext(null, [device], 1),
    );
    expectError('CL_INVALID_DEVICE', () => cl.clCreateContext(null, [platform]));
    expectError('CL_DEVICE_NOT_FOUND', () => cl.clCreateContextFromType(null, cl.CL_DEVICE_TYPE_GPU));
    expectError('CL_INVALID_DEVICE_TYPE', () => cl.clCreateContextFromType(null, 0));
  });
});
