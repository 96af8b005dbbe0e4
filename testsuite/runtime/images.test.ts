import { describe, expect, test } from 'vitest';
import * as cl from '../../runtime/cl/index.ts';
import { Rig, counting, expectError } from './setup.ts';

const rig = new Rig();
const { context, queue } = rig;
const { CL_MEM_COPY_HOST_PTR: COPY } = cl;
const format = (order, type) => ({ image_channel_order: cl[`CL_${order}`], image_channel_data_type: cl[`CL_${type}`] });
const BYTE = format('R', 'UNORM_INT8');
const RGBA = format('RGBA', 'UNORM_INT8');
const ORIGIN = [0, 0, 0];

function create(type, sizes, { flags = 0, pixel = BYTE, host = null } = {}) {
  const fields = Object.entries(sizes).map(([name, size]) => [
    /^(num|mem|buffer)/.test(name) ? name : `image_${name}`,
    size,
  ]);
  const desc = { image_type: cl[`CL_MEM_OBJECT_IMAGE${type}`], ...Object.fromEntries(fields) };
  return cl.clCreateImage(context, flags, pixel, desc, host);
}

function read(image, region, origin = ORIGIN) {
  const bytes = new Uint8Array(region[0] * region[1] * region[2] * cl.clGetImageInfo(image, cl.CL_IMAGE_ELEMENT_SIZE));
  cl.clEnqueueReadImage(queue, image, true, origin, region, 0, 0, bytes);
  return [...bytes];
}

describe('creating', () => {
  test.each([
    ['1D', { width: 3 }, [3, 0, 0, 0, 12, 0]],
    ['1D_ARRAY', { width: 3, height: 9, array_size: 2 }, [3, 0, 0, 2, 12, 12]],
    ['2D', { width: 3, height: 2, depth: 9 }, [3, 2, 0, 0, 12, 0]],
    ['2D_ARRAY', { width: 3, height: 2, array_size: 4 }, [3, 2, 0, 4, 12, 24]],
    ['3D', { width: 3, height: 2, depth: 5 }, [3, 2, 5, 0, 12, 24]],
  ])('a %s image reports its sizes', (type, sizes, expected) => {
    const image = create(type, sizes, { pixel: RGBA });
    const info = (name) => cl.clGetImageInfo(image, cl[`CL_IMAGE_${name}`]);
    expect(['WIDTH', 'HEIGHT', 'DEPTH', 'ARRAY_SIZE', 'ROW_PITCH', 'SLICE_PITCH'].map(info)).toEqual(expected);
    expect(['FORMAT', 'ELEMENT_SIZE', 'BUFFER', 'NUM_MIP_LEVELS', 'NUM_SAMPLES'].map(info)).toEqual([
      RGBA,
      4,
      null,
      0,
      0,
    ]);
    expect(cl.clGetMemObjectInfo(image, cl.CL_MEM_TYPE)).toBe(cl[`CL_MEM_OBJECT_IMAGE${type}`]);
    expectError('CL_INVALID_VALUE', () => info('DEPTHS'));
  });

  test('an image takes its pixels at the pitches of the host', () => {
    expect(read(cl.clCreateImage2D(context, COPY, BYTE, 2, 2, 5, counting(7)), [2, 2, 1])).toEqual([0, 1, 5, 6]);
    expect(read(cl.clCreateImage3D(context, COPY, BYTE, 1, 2, 2, 2, 6, counting(12)), [1, 2, 2])).toEqual([0, 2, 6, 8]);
    const layers = create('1D_ARRAY', { width: 2, array_size: 3, slice_pitch: 4 }, { flags: COPY, host: counting(12) });
    expect(read(layers, [1, 2, 1], [1, 1, 0])).toEqual([5, 9]);
  });

  test('an image over a buffer or another image shares its bytes', () => {
    const buffer = rig.buffer(counting(16));
    const row = create('1D_BUFFER', { width: 16, buffer });
    const plane = create('2D', { width: 1, height: 2, row_pitch: 8, mem_object: buffer }, { pixel: RGBA });
    const view = create('2D', { width: 1, height: 2, mem_object: plane }, { pixel: format('sRGBA', 'UNORM_INT8') });
    cl.clEnqueueFillImage(queue, row, [1, 0, 0, 0], [9, 0, 0], [1, 1, 1]);
    expect(read(view, [1, 2, 1])).toEqual([0, 1, 2, 3, 8, 255, 10, 11]);
    expect(cl.clGetImageInfo(row, cl.CL_IMAGE_BUFFER)).toBe(buffer);
    expectError('CL_INVALID_IMAGE_FORMAT_DESCRIPTOR', () => create('2D', { width: 1, height: 2, mem_object: plane }));
    expectError('CL_INVALID_MEM_OBJECT', () => cl.clEnqueueCopyImageToBuffer(queue, row, buffer, ORIGIN, [1, 1, 1], 8));
  });

  test('an image refuses a bad format, descriptor, size, flag or host array', () => {
    const plane = (sizes, settings) => () => create('2D', { width: 2, height: 2, ...sizes }, settings);
    const buffer = rig.buffer(counting(3), cl.CL_MEM_READ_ONLY);
    const host = { flags: COPY, host: counting(99) };
    for (const pixel of [null, format('RGBA', 'RGBA'), format('R', 'UNORM_SHORT_565')]) {
      expectError('CL_INVALID_IMAGE_FORMAT_DESCRIPTOR', plane({}, { pixel }), () =>
        cl.clCreateImage2D(context, 0, pixel, 1, 1),
      );
    }
    expectError('CL_IMAGE_FORMAT_NOT_SUPPORTED', plane({}, { pixel: format('sRGBA', 'FLOAT') }), () =>
      cl.clCreateImage3D(context, 0, format('DEPTH', 'FLOAT'), 2, 2, 2),
    );
    expectError(
      'CL_INVALID_IMAGE_DESCRIPTOR',
      ...[{ type: 0 }, { row_pitch: 2 }, { num_mip_levels: 1 }, { mem_object: queue }].map((sizes) => plane(sizes)),
      plane({ row_pitch: 1 }, host),
      () => create('1D_BUFFER', { width: 1 }),
      () => create('1D', { width: 1, buffer }),
      () => cl.clCreateImage(context, 0, BYTE, null),
    );
    expectError(
      'CL_INVALID_IMAGE_SIZE',
      plane({ width: 0 }),
      plane({ height: 1 << 20 }),
      plane({ buffer }),
      () => cl.clCreateImage2D(context, COPY, BYTE, 2, 2, 1, host.host),
      () => cl.clCreateImage3D(context, 0, BYTE, 2, 2, 1),
    );
    expectError(
      'CL_INVALID_VALUE',
      plane({}, { flags: 3 }),
      plane({ height: 1, buffer }, { flags: cl.CL_MEM_WRITE_ONLY }),
    );
    expectError(
      'CL_INVALID_HOST_PTR',
      plane({}, { flags: COPY }),
      plane({}, { host: host.host }),
      plane({ width: 50 }, host),
    );
    expectError('CL_INVALID_PROPERTY', () => cl.clCreateImageWithProperties(context, [5, 5], 0, BYTE, {}));
    expectError('CL_INVALID_MEM_OBJECT', () => cl.clGetImageInfo(buffer, cl.CL_IMAGE_WIDTH));
  });
});

describe('formats', () => {
  const formats = cl.clGetSupportedImageFormats(context, cl.CL_MEM_KERNEL_READ_AND_WRITE, cl.CL_MEM_OBJECT_IMAGE2D);

  function filled(pixel, color) {
    const image = create('2D', { width: 1, height: 1 }, { pixel });
    cl.clEnqueueFillImage(queue, image, color, ORIGIN, [1, 1, 1]);
    return read(image, [1, 1, 1]);
  }

  test('every order and type of the reference card is offered', () => {
    expect(new Set(formats.map((each) => each.image_channel_order)).size).toBe(19);
    expect(new Set(formats.map((each) => each.image_channel_data_type)).size).toBe(16);
    expectError(
      'CL_INVALID_VALUE',
      () => cl.clGetSupportedImageFormats(context, 0, cl.CL_MEM_OBJECT_BUFFER),
      () => cl.clGetSupportedImageFormats(context, 3, cl.CL_MEM_OBJECT_IMAGE2D),
    );
  });

  test.each([
    ['BGRA', 'UNORM_INT8', [1, 0.5, -1, NaN], [0, 128, 255, 0]],
    ['RA', 'SNORM_INT16', Float32Array.of(-2, 0, 0, 1), [0x01, 0x80, 0xff, 0x7f]],
    ['ARGB', 'SIGNED_INT8', Int32Array.of(300, -300, 1, 2), [2, 127, 128, 1]],
    ['R', 'UNSIGNED_INT32', Uint32Array.of(0xfffffffe, 0, 0, 0), [254, 255, 255, 255]],
    ['A', 'HALF_FLOAT', [0, 0, 0, 1], [0, 0x3c]],
    ['RGB', 'UNORM_SHORT_565', [1, 0, 1, 0], [0x1f, 0xf8]],
    ['RGBA', 'UNORM_INT_101010_2', [1, 0, 0, 1], [0x03, 0, 0xc0, 0xff]],
    ['sRGBA', 'UNORM_INT8', [0.5, 0, 1, 0.5], [188, 0, 255, 128]],
    ['DEPTH', 'FLOAT', [1], [0, 0, 0x80, 0x3f]],
  ])('a fill converts its colour to %s %s', (order, type, color, bytes) => {
    expect(filled(format(order, type), color)).toEqual(bytes);
  });

  test('a fill gives the bytes that write_imagef gives, in every format that takes floats', () => {
    const color = [0.8, 0.3, -0.1, 0.6];
    const kernel = rig.kernel('paint', create('2D', { width: 1, height: 1 }), color);
    const isInteger = (type) => type >= cl.CL_SIGNED_INT8 && type <= cl.CL_UNSIGNED_INT32;
    for (const pixel of formats) {
      if (isInteger(pixel.image_channel_data_type) || pixel.image_channel_order === cl.CL_DEPTH) continue;
      const image = create('2D', { width: 1, height: 1 }, { pixel, flags: COPY, host: new Uint8Array(16) });
      cl.clSetKernelArg(kernel, 0, image);
      rig.launch(kernel, [1, 1]);
      // What a kernel leaves in a padding channel is its own affair.
      const channels = { [cl.CL_Rx]: 1 / 2, [cl.CL_RGx]: 2 / 3, [cl.CL_RGBx]: 3 / 4, [cl.CL_sRGBx]: 3 / 4 };
      const used = (bytes) => bytes.slice(0, bytes.length * (channels[pixel.image_channel_order] ?? 1));
      expect(used(read(image, [1, 1, 1])), JSON.stringify(pixel)).toEqual(used(filled(pixel, color)));
    }
  });
});

describe('commands', () => {
  const cube = (flags = 0) =>
    create('3D', { width: 2, height: 2, depth: 2 }, { flags: flags | COPY, host: counting(8) });

  test('write, copy and read regions, between types of image and buffers', async () => {
    const [volume, layers] = [cube(), create('1D_ARRAY', { width: 2, array_size: 2 })];
    const buffer = rig.buffer(new Uint8Array(5));
    cl.clEnqueueWriteImage(queue, volume, false, [1, 0, 1], [1, 2, 1], 3, 0, Uint8Array.of(50, 0, 0, 70));
    cl.clEnqueueCopyImage(queue, volume, layers, [0, 0, 1], ORIGIN, [2, 2, 1]);
    await cl.clEnqueueWriteImageAsync(queue, layers, [0, 1, 0], [1, 1, 1], 0, 0, Uint8Array.of(60));
    cl.clEnqueueCopyImageToBuffer(queue, layers, buffer, ORIGIN, [2, 2, 1], 1);
    expect(rig.read(buffer)).toEqual([0, 4, 50, 60, 70]);
    cl.clEnqueueCopyBufferToImage(queue, buffer, volume, 3, ORIGIN, [1, 1, 2]);
    const host = new Uint8Array(4);
    await cl.clEnqueueReadImageAsync(queue, volume, ORIGIN, [1, 1, 2], 1, 3, host);
    expect([...host]).toEqual([60, 0, 0, 70]);
  });

  test('map a region in place, or in the host array', async () => {
    const mapped = cl.clEnqueueMapImage(queue, cube(), true, cl.CL_MAP_READ, [1, 1, 0], [1, 1, 2]);
    expect([mapped.image_row_pitch, mapped.image_slice_pitch, mapped.view[0], mapped.view[4]]).toEqual([2, 4, 3, 7]);
    const host = counting(5);
    const image = cl.clCreateImage2D(context, cl.CL_MEM_USE_HOST_PTR, BYTE, 2, 2, 3, host);
    cl.clEnqueueFillImage(queue, image, [1, 1, 1, 1], ORIGIN, [2, 2, 1]);
    const { view, image_slice_pitch } = await cl.clEnqueueMapImageAsync(
      queue,
      image,
      cl.CL_MAP_WRITE,
      ORIGIN,
      [2, 2, 1],
    );
    expect([...host, image_slice_pitch]).toEqual([255, 255, 2, 255, 255, 0]);
    view[3] = 9;
    cl.clEnqueueUnmapMemObject(queue, image, view);
    expect(read(image, [2, 2, 1])).toEqual([255, 255, 9, 255]);
  });

  test('refuse regions outside the image', () => {
    const [image, other] = [1, 2].map(() => create('2D', { width: 2, height: 2 }));
    const buffer = rig.buffer(counting(64));
    for (const [origin, region] of [
      [
        [1, 0, 0],
        [2, 1, 1],
      ],
      [
        [0, 0, 1],
        [1, 1, 1],
      ],
      [ORIGIN, [1, 0, 1]],
      [null, [1, 1, 1]],
    ]) {
      expectError(
        'CL_INVALID_VALUE',
        () => cl.clEnqueueReadImage(queue, image, true, origin, region, 0, 0, counting(64)),
        () => cl.clEnqueueWriteImage(queue, image, true, origin, region, 0, 0, counting(64)),
        () => cl.clEnqueueFillImage(queue, image, [0, 0, 0, 0], origin, region),
        () => cl.clEnqueueCopyImage(queue, image, other, ORIGIN, origin, region),
        () => cl.clEnqueueCopyImageToBuffer(queue, image, buffer, origin, region, 0),
        () => cl.clEnqueueCopyBufferToImage(queue, buffer, image, 0, origin, region),
        () => cl.clEnqueueMapImage(queue, image, true, cl.CL_MAP_READ, origin, region),
      );
    }
    expectError(
      'CL_INVALID_VALUE',
      () => cl.clEnqueueReadImage(queue, image, true, ORIGIN, [1, 1, 1], 0, 4, counting(64)),
      () => cl.clEnqueueFillImage(queue, image, [0], ORIGIN, [1, 1, 1]),
      () => cl.clEnqueueCopyImageToBuffer(queue, image, buffer, ORIGIN, [2, 2, 1], 61),
    );
  });

  test('refuse other formats, overlap, and what the host may not do', () => {
    const [image, sealed] = [cube(), cube(cl.CL_MEM_HOST_NO_ACCESS)];
    const copyTo = (target) => () => cl.clEnqueueCopyImage(queue, image, target, ORIGIN, ORIGIN, [1, 1, 1]);
    expectError('CL_IMAGE_FORMAT_MISMATCH', copyTo(create('1D', { width: 1 }, { pixel: RGBA })));
    expectError('CL_MEM_COPY_OVERLAP', copyTo(image));
    expectError(
      'CL_INVALID_OPERATION',
      () => read(sealed, [1, 1, 1]),
      () => cl.clEnqueueWriteImage(queue, sealed, true, ORIGIN, [1, 1, 1], 0, 0, counting(1)),
      () => cl.clEnqueueMapImage(queue, sealed, true, cl.CL_MAP_READ, ORIGIN, [1, 1, 1]),
    );
  });
});

describe('samplers', () => {
  const settings = (sampler) =>
    ['NORMALIZED_COORDS', 'ADDRESSING_MODE', 'FILTER_MODE', 'PROPERTIES'].map((name) =>
      cl.clGetSamplerInfo(sampler, cl[`CL_SAMPLER_${name}`]),
    );

  test('report their settings, or the defaults', () => {
    const sampler = cl.clCreateSampler(context, cl.CL_FALSE, cl.CL_ADDRESS_NONE, cl.CL_FILTER_LINEAR);
    expect(settings(sampler)).toEqual([false, cl.CL_ADDRESS_NONE, cl.CL_FILTER_LINEAR, []]);
    expect(cl.clGetSamplerInfo(sampler, cl.CL_SAMPLER_CONTEXT)).toBe(context);
    const list = [cl.CL_SAMPLER_NORMALIZED_COORDS, 0, 0];
    expect(settings(cl.clCreateSamplerWithProperties(context, list))).toEqual([
      false,
      cl.CL_ADDRESS_CLAMP,
      cl.CL_FILTER_NEAREST,
      list,
    ]);
    expect(settings(cl.clCreateSamplerWithProperties(context))[0]).toBe(true);
    expectError('CL_INVALID_VALUE', () => cl.clGetSamplerInfo(sampler, cl.CL_SAMPLER_LOD_MIN));
  });

  test('refuse bad settings', () => {
    const { CL_ADDRESS_REPEAT: REPEAT, CL_FILTER_LINEAR: LINEAR, CL_SAMPLER_FILTER_MODE: FILTER } = cl;
    for (const values of [
      [2, REPEAT, LINEAR],
      [true, LINEAR, LINEAR],
      [true, REPEAT, REPEAT],
      [false, REPEAT, LINEAR],
    ]) {
      expectError('CL_INVALID_VALUE', () => cl.clCreateSampler(context, ...values));
    }
    for (const list of [
      [1, 1],
      [FILTER, 1],
      [FILTER, LINEAR, FILTER, LINEAR],
    ]) {
      expectError('CL_INVALID_VALUE', () => cl.clCreateSamplerWithProperties(context, list));
    }
  });

  test.each([
    ['CLAMP', 0],
    ['CLAMP_TO_EDGE', 4],
    ['REPEAT', 2],
    ['MIRRORED_REPEAT', 3],
  ])('reach a kernel: %s', (mode, expected) => {
    const image = cl.clCreateImage2D(context, COPY, format('R', 'FLOAT'), 4, 1, 0, Float32Array.of(1, 2, 3, 4));
    const sampler = cl.clCreateSampler(context, true, cl[`CL_ADDRESS_${mode}`], cl.CL_FILTER_NEAREST);
    const out = rig.buffer(new Float32Array(4));
    rig.launch(rig.kernel('sample', out, image, sampler, [1.375, 0.5]), [1]);
    expect(rig.read(out, Float32Array)).toEqual([expected, 0, 0, 1]);
  });

  test('and images must suit their parameters', () => {
    const [sample, paint] = [rig.kernel('sample'), rig.kernel('paint')];
    const plane = (flags) => create('2D', { width: 1, height: 1 }, { flags });
    for (const value of [null, rig.buffer(counting(1)), create('1D', { width: 1 })]) {
      expectError('CL_INVALID_MEM_OBJECT', () => cl.clSetKernelArg(sample, 1, value));
      expectError('CL_INVALID_SAMPLER', () => cl.clSetKernelArg(sample, 2, value));
    }
    expectError('CL_INVALID_MEM_OBJECT', () => cl.clSetKernelArg(sample, 0, plane(0)));
    expectError(
      'CL_INVALID_ARG_VALUE',
      () => cl.clSetKernelArg(sample, 1, plane(cl.CL_MEM_WRITE_ONLY)),
      () => cl.clSetKernelArg(paint, 0, plane(cl.CL_MEM_READ_ONLY)),
    );
    expect(cl.clGetKernelArgInfo(paint, 0, cl.CL_KERNEL_ARG_ACCESS_QUALIFIER)).toBe(cl.CL_KERNEL_ARG_ACCESS_WRITE_ONLY);
  });
});

test('an image that is made from a buffer has no host pointer of its own', () => {
  const buffer = cl.clCreateBuffer(rig.context, cl.CL_MEM_USE_HOST_PTR, 16, new Uint8Array(16));
  const format = { image_channel_order: cl.CL_R, image_channel_data_type: cl.CL_UNSIGNED_INT8 };
  const image = cl.clCreateImage(rig.context, 0, format, {
    image_type: cl.CL_MEM_OBJECT_IMAGE1D_BUFFER,
    image_width: 16,
    buffer,
  });
  expect(cl.clGetMemObjectInfo(image, cl.CL_MEM_HOST_PTR)).toBeNull();
});
