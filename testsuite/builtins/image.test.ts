import { beforeAll, describe, expect, test } from 'vitest';
import { isSupportedFormat, isValidFormat } from '../../runtime/format/pixels.ts';
import type { Kernels } from '../harness/kernels.ts';
import { buildWithAll } from './dialect.ts';
import { decode, encode, ORDERS, pixelBytes, sample, TYPES } from './image-model.ts';
import type { Colour, Format, Picture, Sampler } from './image-model.ts';
import { combinations } from './lanewise.ts';
import { fromBytes, isFloat, randomBits, toBytes } from './numbers.ts';

const COLOURS = { f: 'float', i: 'int', ui: 'uint' } as const;

const FORMATS = (Object.keys(ORDERS) as Format['order'][])
  .flatMap((order) => (Object.keys(TYPES) as Format['type'][]).map((type) => ({ order, type })))
  .filter((format) => isValidFormat(format) && isSupportedFormat(format));

const SAMPLERS = (['NEAREST', 'LINEAR'] as const).flatMap((filter): Sampler[] => [
  ...(['CLAMP_TO_EDGE', 'CLAMP'] as const).flatMap((addressing) =>
    [false, true].map((normalized) => ({ normalized, addressing, filter })),
  ),
  ...(['REPEAT', 'MIRRORED_REPEAT'] as const).map((addressing) => ({ normalized: true, addressing, filter })),
]);
const BORDERED: Sampler = { normalized: false, addressing: 'CLAMP', filter: 'NEAREST' };

const SHAPES = [
  { shape: '1d', size: [7], pick: 'x' },
  { shape: '1d_array', size: [7], layers: 3, pick: 'xy' },
  { shape: '2d', size: [7, 3], pick: 'xy' },
  { shape: '2d_depth', size: [7, 3], pick: 'xy' },
  { shape: '2d_array', size: [7, 3], layers: 2, pick: 'xyzw' },
  { shape: '2d_array_depth', size: [7, 3], layers: 2, pick: 'xyzw' },
  { shape: '3d', size: [7, 3, 5], pick: 'xyzw' },
];

const random = randomBits(3);
const between = (low: number, high: number) => low + Number(random() % BigInt(high - low));
const extentOf = ({ size, layers }: Pick<Picture, 'size' | 'layers'>) => (layers ? [...size, layers] : [...size]);
const count = (extent: number[]) => extent.reduce((product, size) => product * size);

function randomPicture(format: Format, size: number[], layers?: number): Picture {
  const length = count(extentOf({ size, layers })) * pixelBytes(format);
  const { word } = TYPES[format.type];
  const noise = Uint8Array.from({ length }, () => between(0, 256));
  const finite = () =>
    toBytes(
      word,
      fromBytes(word, noise).map(() => between(-1024, 1024) / 512),
    );
  return { ...format, size, layers, bytes: isFloat(word) ? finite() : noise };
}

const imageArgument = (picture: Picture) => ({
  data: picture.bytes,
  size: extentOf(picture),
  format: { order: picture.order, type: picture.type },
});
const samplerArgument = ({ normalized, addressing, filter }: Sampler) =>
  ({ normalized, addressing: addressing.toLowerCase(), filter: filter.toLowerCase() }) as object;
const suffixOf = (format: Format) => TYPES[format.type].suffix;
const label = ({ order, type }: Format, sampler?: Sampler) => `${order} ${type} ${Object.values(sampler ?? {})}`;

/** Multiples of 1/16 are exact in float and in double, so both pick the same pixels. Many lie on a pixel's edge. */
function pointsAround(picture: Picture, sampler: Sampler): number[][] {
  const along = (size: number) => (sampler.normalized ? between(-40, 40) / 16 : between(-6, 4 * size + 6) / 4);
  return Array.from({ length: 41 }, () => [...picture.size.map(along), between(-3, 8) / 2, 0, 0].slice(0, 4));
}

const reader = (name: string, shape: string, suffix: keyof typeof COLOURS, read: string) => `
  kernel void ${name}(global uchar *out, image${shape}_t image, sampler_t sampler, global const float4 *points) {
    float4 at = points[get_global_id(0)];
    ((global ${COLOURS[suffix]}4 *)out)[get_global_id(0)] = ${read};
  }`;

async function read(kernel: Kernels[string], picture: Picture, sampler: Sampler, points: number[][]) {
  const out = new Uint8Array(points.length * 16);
  const args = [imageArgument(picture), samplerArgument(sampler), Float32Array.from(points.flat())];
  await kernel({ global: [points.length] }, out, ...args);
  const values = fromBytes(COLOURS[suffixOf(picture)], out).map(Number);
  return points.map((_, index) => values.slice(4 * index, 4 * index + 4));
}

async function expectSamples(
  kernel: Kernels[string],
  picture: Picture,
  sampler: Sampler,
  points: number[][],
  within = 1e-6,
) {
  const colours = await read(kernel, picture, sampler, points);
  const components = picture.order === 'DEPTH' ? [0] : [0, 1, 2, 3];
  const wrong = points
    .map((at, index) => ({ at, actual: colours[index], expected: sample(picture, sampler, at) }))
    .find(({ actual, expected }) => components.some((c) => !(Math.abs(actual[c] - expected[c]) <= within)));
  expect(wrong, label(picture, sampler)).toBeUndefined();
}

describe.each([1, 8] as const)('reading at width %i', (width) => {
  let kernels: Kernels;
  const suffixes = Object.keys(COLOURS) as (keyof typeof COLOURS)[];
  beforeAll(async () => {
    const source = [
      ...SHAPES.flatMap(({ shape, pick }) => [
        reader(`f_${shape}`, shape, 'f', `read_imagef(image, sampler, at.${pick})`),
        reader(`whole_${shape}`, shape, 'f', `read_imagef(image, sampler, convert_int4(at).${pick})`),
        reader(`plain_${shape}`, shape, 'f', `read_imagef(image, convert_int4(at).${pick})`),
      ]),
      ...suffixes
        .slice(1)
        .map((suffix) => reader(`${suffix}_2d`, '2d', suffix, `read_image${suffix}(image, sampler, at.xy)`)),
      reader('halves', '2d', 'f', 'convert_float4(read_imageh(image, sampler, at.xy))'),
      ...SAMPLERS.map(({ normalized, addressing, filter }, index) => {
        const coordinates = `CLK_NORMALIZED_COORDS_${normalized ? 'TRUE' : 'FALSE'}`;
        return `constant sampler_t fixed${index} = ${coordinates} | CLK_ADDRESS_${addressing} | CLK_FILTER_${filter};
          ${reader(`constant${index}`, '2d', 'f', `read_imagef(image, fixed${index}, at.xy)`)}`;
      }),
    ];
    kernels = await buildWithAll(source.join(''), width);
  });

  test('each format gives its colours, its border and their blends', async () => {
    for (const format of FORMATS) {
      const picture = randomPicture(format, [7, 3]);
      const kernel = kernels[`${suffixOf(format)}_${format.order === 'DEPTH' ? '2d_depth' : '2d'}`];
      for (const filter of suffixOf(format) === 'f' ? (['NEAREST', 'LINEAR'] as const) : (['NEAREST'] as const)) {
        await expectSamples(kernel, picture, { ...BORDERED, filter }, pointsAround(picture, BORDERED));
      }
    }
  });

  test.each(SHAPES)(
    'each addressing mode and filter follows the formulas on a $shape image',
    async ({ shape, size, layers }) => {
      const orders = shape.endsWith('depth') ? (['DEPTH'] as const) : (['RGBA', 'R', 'RA'] as const);
      const types = shape.endsWith('depth') ? (['FLOAT', 'UNORM_INT16'] as const) : (['FLOAT', 'UNORM_INT8'] as const);
      for (const picture of orders.flatMap((order) =>
        types.map((type) => randomPicture({ order, type }, size, layers)),
      )) {
        for (const sampler of SAMPLERS) {
          await expectSamples(kernels[`f_${shape}`], picture, sampler, pointsAround(picture, sampler));
        }
        for (const addressing of ['CLAMP', 'CLAMP_TO_EDGE'] as const) {
          const points = pointsAround(picture, BORDERED).map((at) => at.map(Math.floor));
          await expectSamples(kernels[`whole_${shape}`], picture, { ...BORDERED, addressing }, points);
        }
        const unaddressed: Sampler = { ...BORDERED, addressing: 'NONE' };
        for (const name of ['f', 'whole', 'plain']) {
          await expectSamples(kernels[`${name}_${shape}`], picture, unaddressed, allPixels(picture));
        }
      }
    },
  );

  test('a sampler from the source acts as the same one from the host', async () => {
    const picture = randomPicture({ order: 'RGBA', type: 'UNORM_INT8' }, [7, 3]);
    for (const [index, sampler] of SAMPLERS.entries()) {
      await expectSamples(kernels[`constant${index}`], picture, sampler, pointsAround(picture, sampler));
    }
  });

  test('read_imageh gives the colour to the precision of half', async () => {
    const picture = randomPicture({ order: 'RG', type: 'UNORM_INT16' }, [7, 3]);
    await expectSamples(kernels.halves, picture, BORDERED, pointsAround(picture, BORDERED), 2 ** -11);
  });

  test('the brightest value of each normalised format is exactly 1, also when blended', async () => {
    const unsigned = FORMATS.filter(({ order, type }) => type.startsWith('UNORM') && /^s?RGB/.test(order));
    for (const format of unsigned) {
      const picture = randomPicture(format, [2, 2]);
      picture.bytes.fill(255);
      const colours = await read(kernels.f_2d, picture, { ...BORDERED, filter: 'LINEAR' }, [[0.8, 1.3, 0, 0]]);
      expect(colours, label(format)).toEqual([[1, 1, 1, 1]]);
    }
  });

  test('coordinates that are huge, infinite or NaN read nothing but the image', async () => {
    const wild = [NaN, Infinity, -Infinity, 3e38, -3e38, 2 ** 31, -(2 ** 31), 2 ** 24, -1e-30, 0];
    const points = combinations([wild, wild, wild]).map((at) => [...at, 0]);
    for (const { shape, size, layers } of SHAPES.filter(({ shape }) => shape === '3d' || shape === '2d_array')) {
      for (const order of ['RGBA', 'BGRA'] as const) {
        const picture = randomPicture({ order, type: 'UNORM_INT8' }, size, layers);
        picture.bytes.fill(255);
        const unbordered = SAMPLERS.filter(({ addressing }) => addressing !== 'CLAMP');
        for (const sampler of [...unbordered, { ...BORDERED, addressing: 'NONE' } as const]) {
          for (const name of ['f', 'whole', 'plain']) {
            const values = (await read(kernels[`${name}_${shape}`], picture, sampler, points)).flat();
            const isBlend = name === 'f' && sampler.filter === 'LINEAR';
            const strangers = values.filter((value) => value !== 1 && !(isBlend && Number.isNaN(value)));
            expect(strangers, `${name} ${shape} ${label(picture, sampler)}`).toEqual([]);
          }
        }
      }
    }
  });
});

/** In the order of memory, padded to four coordinates. */
function allPixels(picture: Picture): number[][] {
  const axes = extentOf(picture).map((size) => [...Array(size).keys()]);
  return combinations(axes.toReversed()).map((at) => [...at.toReversed(), 0, 0, 0].slice(0, 4));
}

describe.each([1, 8] as const)('writing at width %i', (width) => {
  const shapes = [...SHAPES, { shape: '1d_buffer', size: [7], pick: 'x', layers: undefined }];
  let kernels: Kernels;
  beforeAll(async () => {
    const writer = (shape: string, pick: string, suffix: keyof typeof COLOURS) => `
      kernel void ${suffix}_${shape}(write_only image${shape}_t image, global int4 *points, global uchar *in) {
        ${COLOURS[suffix]}4 colour = ((global const ${COLOURS[suffix]}4 *)in)[get_global_id(0)];
        write_image${suffix}(image, points[get_global_id(0)].${pick}, colour${shape.endsWith('depth') ? '.x' : ''});
      }`;
    const source = [
      ...shapes.map(({ shape, pick }) => writer(shape, pick, 'f')),
      writer('2d', 'xy', 'i'),
      writer('2d', 'xy', 'ui'),
      `kernel void twice(read_write image1d_buffer_t image) {
        int x = get_global_id(0);
        write_imageh(image, x, read_imageh(image, x) * (half)2);
        atomic_work_item_fence(CLK_IMAGE_MEM_FENCE, memory_order_acq_rel, memory_scope_work_item);
        write_imagef(image, x, read_imagef(image, x) + 1);
      }`,
    ];
    kernels = await buildWithAll(source.join(''), width);
  });

  const VALUES = {
    f: [0, 1, -1, 0.5, 0.3, -0.7, 0.002, 0.9, 1.5, -2, 70000, NaN, Infinity, -Infinity, 0.11].map(Math.fround),
    i: [0, 1, -1, 127, 128, -128, -129, 32767, 32768, -32769, 2 ** 31 - 1, -(2 ** 31), 77],
    ui: [0, 1, 255, 256, 65535, 65536, 2 ** 31, 2 ** 32 - 1, 77],
  };

  /** Writes every pixel, and then as many points just outside the image, which must change nothing. */
  async function expectWrites(shape: string, picture: Picture) {
    const [suffix, inside, extent] = [suffixOf(picture), allPixels(picture), extentOf(picture)];
    const outside = inside.map((at, i) => at.with(i % extent.length, i % 5 ? extent[i % extent.length] : -1));
    const colour = (i: number): Colour => [0, 1, 2, 3].map((c) => VALUES[suffix][(i + 2 * c) % VALUES[suffix].length]);
    const colours = [...inside, ...outside].map((_, index) => colour(index));
    const args = [Int32Array.from([...inside, ...outside].flat()), toBytes(COLOURS[suffix], colours.flat())];
    await kernels[`${suffix}_${shape}`]({ global: [colours.length] }, imageArgument(picture), ...args);
    const size = pixelBytes(picture);
    const stored = inside.map((_, i) => decode(picture, picture.bytes.subarray(i * size, (i + 1) * size)));
    expect(stored, label(picture)).toEqual(inside.map((_, i) => decode(picture, encode(picture, colours[i]))));
  }

  test('each format stores a colour rounded and saturated', async () => {
    for (const format of FORMATS) {
      await expectWrites(format.order === 'DEPTH' ? '2d_depth' : '2d', randomPicture(format, [7, 3]));
    }
  });

  test.each(shapes)('each coordinate of a $shape image names one pixel', ({ shape, size, layers }) =>
    expectWrites(shape, randomPicture({ order: shape.endsWith('depth') ? 'DEPTH' : 'R', type: 'FLOAT' }, size, layers)),
  );

  test('a work-item reads back what it wrote to a read_write image', async () => {
    const data = Float32Array.from({ length: 44 }, (_, index) => index);
    const expected = data.map((value) => 2 * value + 1);
    await kernels.twice({ global: [11] }, { data, size: [11] });
    expect(data).toEqual(expected);
  });
});

test('queries give the size and the format', async () => {
  const { ask } = await buildWithAll(
    `kernel void ask(global int *out, image3d_t volume, write_only image2d_array_t stack, image1d_array_t lines) {
      vstore4(get_image_dim(volume), 0, out);
      vstore2(get_image_dim(stack), 2, out);
      out[6] = get_image_array_size(stack);
      out[7] = get_image_width(lines);
      out[8] = get_image_array_size(lines);
      out[9] = get_image_height(stack) * 10 + get_image_depth(volume);
      out[10] = get_image_channel_order(volume) == CLK_BGRA && get_image_channel_order(lines) == CLK_Rx;
      out[11] = get_image_channel_data_type(stack) == CLK_UNORM_INT_101010_2;
    }`,
  );
  const out = new Int32Array(12);
  const pictures = [
    randomPicture({ order: 'BGRA', type: 'UNORM_INT8' }, [2, 3, 4]),
    randomPicture({ order: 'RGBA', type: 'UNORM_INT_101010_2' }, [5, 6], 7),
    randomPicture({ order: 'Rx', type: 'FLOAT' }, [8], 9),
  ];
  await ask({ global: [1] }, out, ...pictures.map(imageArgument));
  expect([...out]).toEqual([2, 3, 4, 0, 5, 6, 7, 8, 9, 64, 1, 1]);
});
