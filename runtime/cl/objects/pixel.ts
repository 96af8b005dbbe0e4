// The bytes of one pixel of a given colour, converted as `write_image` converts it.
import {
  CHANNEL_ORDERS,
  CHANNEL_TYPES,
  type ChannelEncoding,
  type ImageFormat,
  pixelBytes,
} from '../../format/pixels.ts';
import { roundToEven, toHalf } from '../../program/values.ts';

/** NaN gives 0. */
const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value || 0, low), high);

function normalize(value: number, low: number, highest: number): number {
  return roundToEven(Math.fround(clamp(Math.fround(value), low, 1) * highest));
}

function toSrgb(linear: number): number {
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055;
}

function channelBits({ kind, bytes }: ChannelEncoding, value: number): number {
  const range = 2 ** (8 * bytes);
  switch (kind) {
    case 'unorm':
      return normalize(value, 0, range - 1);
    case 'snorm':
      return normalize(value, -1, range / 2 - 1);
    case 'unsigned':
      return clamp(value, 0, range - 1);
    case 'signed':
      return clamp(value, -range / 2, range / 2 - 1);
    case 'float':
      return bytes === 2 ? toHalf(value) : new Uint32Array(Float32Array.of(value).buffer)[0];
  }
}

/** `color` is red, green, blue and alpha, or a depth. */
export function encodePixel(format: ImageFormat, color: ArrayLike<number>): Uint8Array {
  const encoding: ChannelEncoding = CHANNEL_TYPES[format.type];
  const channel = (letter: string): number => {
    const value = letter === 'x' ? 0 : color['rgba'.indexOf(letter)];
    return channelBits(encoding, format.order.startsWith('s') && letter !== 'a' ? toSrgb(value) : value);
  };
  const words = encoding.packed
    ? [encoding.packed.reduce((word, bits, index) => (word << bits) | normalize(color[index], 0, 2 ** bits - 1), 0)]
    : Array.from(CHANNEL_ORDERS[format.order], channel);
  const { bytes } = encoding;
  return new Uint8Array(pixelBytes(format)).map((_, at) => words[Math.floor(at / bytes)] >>> (8 * (at % bytes)));
}
