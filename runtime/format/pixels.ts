// The formats of pixels, and the axes of each shape of image.
import type { ImageShape } from './manifest.ts';

/** What each channel in memory holds; `x` is padding. The constants count up from `CL_R` in this order. */
export const CHANNEL_ORDERS = {
  R: 'r',
  A: 'a',
  RG: 'rg',
  RA: 'ra',
  RGB: 'rgb',
  RGBA: 'rgba',
  BGRA: 'bgra',
  ARGB: 'argb',
  INTENSITY: 'r',
  LUMINANCE: 'r',
  Rx: 'rx',
  RGx: 'rgx',
  RGBx: 'rgbx',
  DEPTH: 'r',
  DEPTH_STENCIL: 'rx',
  sRGB: 'rgb',
  sRGBx: 'rgbx',
  sRGBA: 'rgba',
  sBGRA: 'bgra',
  ABGR: 'abgr',
} as const;

export interface ChannelEncoding {
  readonly kind: 'snorm' | 'unorm' | 'signed' | 'unsigned' | 'float';
  /** Of one channel, or of the whole pixel where it is packed. */
  readonly bytes: number;
  /** The bits of red, green, blue and perhaps alpha, from the most significant down. */
  readonly packed?: readonly number[];
}

/** The constants count up from `CL_SNORM_INT8` in this order. */
export const CHANNEL_TYPES = {
  SNORM_INT8: { kind: 'snorm', bytes: 1 },
  SNORM_INT16: { kind: 'snorm', bytes: 2 },
  UNORM_INT8: { kind: 'unorm', bytes: 1 },
  UNORM_INT16: { kind: 'unorm', bytes: 2 },
  UNORM_SHORT_565: { kind: 'unorm', bytes: 2, packed: [5, 6, 5] },
  UNORM_SHORT_555: { kind: 'unorm', bytes: 2, packed: [5, 5, 5] },
  UNORM_INT_101010: { kind: 'unorm', bytes: 4, packed: [10, 10, 10] },
  SIGNED_INT8: { kind: 'signed', bytes: 1 },
  SIGNED_INT16: { kind: 'signed', bytes: 2 },
  SIGNED_INT32: { kind: 'signed', bytes: 4 },
  UNSIGNED_INT8: { kind: 'unsigned', bytes: 1 },
  UNSIGNED_INT16: { kind: 'unsigned', bytes: 2 },
  UNSIGNED_INT32: { kind: 'unsigned', bytes: 4 },
  HALF_FLOAT: { kind: 'float', bytes: 2 },
  FLOAT: { kind: 'float', bytes: 4 },
  UNORM_INT24: { kind: 'unorm', bytes: 4, packed: [24] },
  UNORM_INT_101010_2: { kind: 'unorm', bytes: 4, packed: [10, 10, 10, 2] },
} as const satisfies Record<string, ChannelEncoding>;

export type ChannelOrder = keyof typeof CHANNEL_ORDERS;
export type ChannelType = keyof typeof CHANNEL_TYPES;

export interface ImageFormat {
  readonly order: ChannelOrder;
  readonly type: ChannelType;
}

export const ORDER_NAMES = Object.keys(CHANNEL_ORDERS) as readonly ChannelOrder[];
export const TYPE_NAMES = Object.keys(CHANNEL_TYPES) as readonly ChannelType[];
export const FIRST_ORDER = 0x10b0;
export const FIRST_TYPE = 0x10d0;

export const orderConstant = (order: ChannelOrder): number => FIRST_ORDER + ORDER_NAMES.indexOf(order);
export const typeConstant = (type: ChannelType): number => FIRST_TYPE + TYPE_NAMES.indexOf(type);

/** Whether the specification lets the two be combined. */
export function isValidFormat({ order, type }: ImageFormat): boolean {
  const { packed }: ChannelEncoding = CHANNEL_TYPES[type];
  if (packed?.length === 1) return order.startsWith('DEPTH');
  if (packed) return packed.length === 4 ? order === 'RGBA' : order === 'RGB' || order === 'RGBx';
  return true;
}

/** Whether kernels can read and write a valid format. */
export function isSupportedFormat({ order, type }: ImageFormat): boolean {
  const { kind, packed }: ChannelEncoding = CHANNEL_TYPES[type];
  if (order === 'DEPTH_STENCIL') return false;
  if (order === 'DEPTH') return type === 'UNORM_INT16' || type === 'FLOAT';
  if (order === 'RGB') return packed !== undefined;
  if (order === 'INTENSITY' || order === 'LUMINANCE') return kind !== 'signed' && kind !== 'unsigned';
  return !order.startsWith('s') || type === 'UNORM_INT8';
}

export function pixelBytes({ order, type }: ImageFormat): number {
  const { bytes, packed }: ChannelEncoding = CHANNEL_TYPES[type];
  return packed ? bytes : bytes * CHANNEL_ORDERS[order].length;
}

export type ImageAxis = 'width' | 'height' | 'depth' | 'layers';

/** The sizes that an image of this shape has, in the order of its coordinates. */
export function imageAxes(shape: ImageShape): ImageAxis[] {
  const axes = (['width', 'height', 'depth'] as const).slice(0, parseInt(shape));
  return shape.includes('array') ? [...axes, 'layers'] : axes;
}
