// Images as the specification describes them, in double precision: what a read gives and what a write stores.
import { bytesOf, fromBytes, isFloat, rangeOf, roundToFloat, roundToWhole, saturate, toBytes } from './numbers.ts';
import type { IntegerName, Scalar, Value } from './numbers.ts';

/** What each stored channel holds: a component, `x` for nothing, `l` for luminance or `i` for intensity. */
export const ORDERS = {
  R: 'r',
  A: 'a',
  DEPTH: 'r',
  LUMINANCE: 'l',
  INTENSITY: 'i',
  RG: 'rg',
  RA: 'ra',
  Rx: 'rx',
  RGB: 'rgb',
  RGx: 'rgx',
  RGBA: 'rgba',
  ARGB: 'argb',
  BGRA: 'bgra',
  ABGR: 'abgr',
  RGBx: 'rgbx',
  sRGB: 'rgb',
  sRGBA: 'rgba',
  sBGRA: 'bgra',
  sRGBx: 'rgbx',
};

interface ChannelType {
  readonly word: Scalar;
  /** The suffix of the functions that read and write it. */
  readonly suffix: 'f' | 'i' | 'ui';
  /** For a packed type, the bits of each channel. The last channel is the least significant. */
  readonly fields?: readonly number[];
}

export const TYPES = {
  SNORM_INT8: { word: 'char', suffix: 'f' },
  SNORM_INT16: { word: 'short', suffix: 'f' },
  UNORM_INT8: { word: 'uchar', suffix: 'f' },
  UNORM_INT16: { word: 'ushort', suffix: 'f' },
  UNORM_SHORT_565: { word: 'ushort', suffix: 'f', fields: [5, 6, 5] },
  UNORM_SHORT_555: { word: 'ushort', suffix: 'f', fields: [5, 5, 5] },
  UNORM_INT_101010: { word: 'uint', suffix: 'f', fields: [10, 10, 10] },
  UNORM_INT_101010_2: { word: 'uint', suffix: 'f', fields: [10, 10, 10, 2] },
  SIGNED_INT8: { word: 'char', suffix: 'i' },
  SIGNED_INT16: { word: 'short', suffix: 'i' },
  SIGNED_INT32: { word: 'int', suffix: 'i' },
  UNSIGNED_INT8: { word: 'uchar', suffix: 'ui' },
  UNSIGNED_INT16: { word: 'ushort', suffix: 'ui' },
  UNSIGNED_INT32: { word: 'uint', suffix: 'ui' },
  HALF_FLOAT: { word: 'half', suffix: 'f' },
  FLOAT: { word: 'float', suffix: 'f' },
} satisfies Record<string, ChannelType>;

export interface Format {
  readonly order: keyof typeof ORDERS;
  readonly type: keyof typeof TYPES;
}

export type Colour = number[];

export function pixelBytes({ order, type }: Format): number {
  const { word, fields }: ChannelType = TYPES[type];
  return bytesOf(word) * (fields ? 1 : ORDERS[order].length);
}

const shiftOf = (fields: readonly number[], channel: number): number =>
  fields.slice(channel + 1).reduce((sum, bits) => sum + bits, 0);
const largest = (word: IntegerName): number => Number(rangeOf(word)[1]);

function channelsOf(type: Format['type'], pixel: Uint8Array): number[] {
  const { word, suffix, fields }: ChannelType = TYPES[type];
  const words = fromBytes(word, pixel).map(Number);
  if (fields) return fields.map((bits, i) => ((words[0] >>> shiftOf(fields, i)) % 2 ** bits) / (2 ** bits - 1));
  return suffix !== 'f' || isFloat(word) ? words : words.map((value) => Math.max(value / largest(word), -1));
}

export function decode({ order, type }: Format, pixel: Uint8Array): Colour {
  const channels = channelsOf(type, pixel);
  const colour = ['rli', 'gli', 'bli', 'ai'].map((sources, component) => {
    const channel = [...ORDERS[order]].findIndex((letter) => sources.includes(letter));
    return channel >= 0 ? channels[channel] : component === 3 ? 1 : 0;
  });
  const toLinear = (c: number): number => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4);
  return order.startsWith('s') ? [...colour.slice(0, 3).map(toLinear), colour[3]] : colour;
}

export function encode({ order, type }: Format, colour: Colour): Uint8Array {
  const { word, suffix, fields }: ChannelType = TYPES[type];
  const fromLinear = (c: number): number => (c < 0.0031308 ? 12.92 * c : 1.055 * c ** (1 / 2.4) - 0.055);
  const stored = order.startsWith('s') ? [...colour.slice(0, 3).map(fromLinear), colour[3]] : colour;
  const channels = [...ORDERS[order]].map((letter) => stored[Math.max('rgba'.indexOf(letter), 0)]);
  const scaled = (value: number, scale: number): number => roundToWhole(Math.fround(value * scale), 'rte') || 0;
  if (fields) {
    const field = (bits: number, i: number): number => clamp(scaled(channels[i], 2 ** bits - 1), 0, 2 ** bits - 1);
    return toBytes(word, [fields.reduce((sum, bits, i) => sum + field(bits, i) * 2 ** shiftOf(fields, i), 0)]);
  }
  const convert = (value: number): Value =>
    isFloat(word) ? roundToFloat(word, value) : saturate(word, suffix === 'f' ? scaled(value, largest(word)) : value);
  return toBytes(word, channels.map(convert));
}

export interface Picture extends Format {
  /** The size along each axis that is filtered. */
  readonly size: readonly number[];
  readonly layers?: number;
  readonly bytes: Uint8Array;
}

export interface Sampler {
  readonly normalized: boolean;
  readonly addressing: 'NONE' | 'CLAMP_TO_EDGE' | 'CLAMP' | 'REPEAT' | 'MIRRORED_REPEAT';
  readonly filter: 'NEAREST' | 'LINEAR';
}

const clamp = (x: number, low: number, high: number): number => Math.min(Math.max(x, low), high);

/** The indices that a coordinate selects along one axis, with their weights. */
function taps({ normalized, addressing, filter }: Sampler, s: number, size: number): [number, number][] {
  const mirrored = Math.abs(s - 2 * roundToWhole(s / 2, 'rte'));
  const folded = addressing === 'REPEAT' ? s - Math.floor(s) : addressing === 'MIRRORED_REPEAT' ? mirrored : s;
  const u = normalized ? folded * size : folded;
  const address = (i: number): number =>
    addressing === 'REPEAT' ? (i + size) % size : addressing === 'CLAMP' ? i : clamp(i, 0, size - 1);
  if (filter === 'NEAREST') return [[address(Math.floor(u)), 1]];
  const low = Math.floor(u - 0.5);
  return [
    [address(low), 1 - (u - 0.5 - low)],
    [address(low + 1), u - 0.5 - low],
  ];
}

export function sample(picture: Picture, sampler: Sampler, coordinates: readonly number[]): Colour {
  const { size, layers = 1, bytes, order } = picture;
  const border = [0, 0, 0, /[aix]/.test(ORDERS[order]) ? 0 : 1];
  const blend = (axis: number, outer: number): Colour => {
    if (axis < 0)
      return decode(picture, bytes.subarray(outer * pixelBytes(picture), (outer + 1) * pixelBytes(picture)));
    return taps(sampler, coordinates[axis], size[axis])
      .map(([index, weight]) => {
        const isInside = index >= 0 && index < size[axis];
        return (isInside ? blend(axis - 1, outer * size[axis] + index) : border).map((value) => value * weight);
      })
      .reduce((sum, colour) => sum.map((value, component) => value + colour[component]));
  };
  return blend(size.length - 1, clamp(roundToWhole(coordinates[size.length] ?? 0, 'rte'), 0, layers - 1));
}
