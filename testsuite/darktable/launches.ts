// Launches of darktable's kernels on a picture of noise. Between them they use image reads and writes, math functions,
// branches that differ between pixels, loops, local memory and barriers.
import { type Argument, type Launch, bytesOf } from '../peers/jobs.ts';

const WIDTH = 203;
const HEIGHT = 77;
const BLOCK = 16;
const RADIUS = 5;

/** Four channels for each pixel, from a fixed linear congruential sequence, each between its two bounds. */
function noise(bounds: readonly (readonly [number, number])[]): Uint8Array {
  let state = 1;
  const values = Float32Array.from({ length: 4 * WIDTH * HEIGHT }, (_, index) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    const [low, high] = bounds[index % bounds.length];
    return low + (high - low) * (state / 2 ** 32);
  });
  return bytesOf(values);
}

const image = (bytes: Uint8Array): Argument => ({
  kind: 'image',
  bytes,
  width: WIDTH,
  height: HEIGHT,
  order: 'RGBA',
  channel: 'FLOAT',
});
const int = (value: number): Argument => ({ kind: 'value', bytes: bytesOf(Int32Array.of(value)) });
const float = (...lanes: number[]): Argument => ({ kind: 'value', bytes: bytesOf(Float32Array.from(lanes)) });
const floats = (...values: number[]): Argument[] => values.map((value) => float(value));
const buffer = (bytes: Uint8Array): Argument => ({ kind: 'buffer', bytes });
const weights = (length: number): Argument =>
  buffer(bytesOf(Float32Array.from({ length }, (_, index) => (1 + (index % 3)) / (2 * length))));

const RGB = noise([[0, 1]]);
const LAB = noise([
  [0, 100],
  [-80, 80],
  [-80, 80],
  [0, 1],
]);
const BLANK = new Uint8Array(RGB.length);
const SIZE = [int(WIDTH), int(HEIGHT)];
const RANGE = [WIDTH, HEIGHT].map((size) => BLOCK * Math.ceil(size / BLOCK));

/** Most kernels take the two images and their size first. */
function filter(kernel: string, input: Uint8Array, ...rest: Argument[]): Launch {
  return { kernel, global: RANGE, args: [image(input), image(BLANK), ...SIZE, ...rest] };
}

/** By file. The second argument of each is an output. */
export const LAUNCHES: Readonly<Record<string, readonly Launch[]>> = {
  'basic.cl': [filter('exposure', RGB, ...floats(0.02, 1.7))],
  'extended.cl': [
    filter('velvia', RGB, ...floats(0.6, 0.8)),
    filter('vibrance', LAB, float(0.4)),
    filter('relight', LAB, ...floats(0.4, 3, 1.2)),
    filter('splittoning', RGB, ...floats(0.15, 0.5, 0.1, 0.6, 0.7, 0.5)),
    filter('graduatedndp', RGB, float(0.9, 0.5, 0.2, 0), ...floats(2, -0.5, 0.004, 0.007)),
    filter(
      'vignette',
      RGB,
      float(0.01, 0.026),
      float(1, 1),
      float(2, 0.5),
      ...floats(0.4, 0.5, -0.5, -0.4, 0.01),
      int(0),
    ),
  ],
  'atrous.cl': [
    {
      kernel: 'eaw_decompose',
      global: RANGE,
      args: [image(LAB), image(BLANK), image(BLANK), ...SIZE, int(1), float(0.0005), weights(25)],
    },
  ],
  'sharpen.cl': [
    {
      kernel: 'sharpen_hblur',
      global: RANGE,
      local: [BLOCK, 1],
      args: [
        image(LAB),
        image(BLANK),
        weights(2 * RADIUS + 1),
        int(RADIUS),
        ...SIZE,
        int(BLOCK),
        { kind: 'local', size: 4 * (BLOCK + 2 * RADIUS) },
      ],
    },
  ],
  'gaussian.cl': [
    {
      kernel: 'gaussian_column_4c',
      global: [RANGE[0]],
      args: [
        buffer(LAB),
        buffer(BLANK),
        ...SIZE,
        ...floats(0.2, 0.05, 0.2, -0.04, -0.9, 0.3, 0.6, 0.4),
        float(100, 70, 70, 1),
        float(0, -70, -70, 0),
      ],
    },
    {
      kernel: 'gaussian_transpose_4c',
      global: RANGE,
      local: [BLOCK, BLOCK],
      args: [buffer(LAB), buffer(BLANK), ...SIZE, int(BLOCK), { kind: 'local', size: 16 * BLOCK * (BLOCK + 1) }],
    },
  ],
};
