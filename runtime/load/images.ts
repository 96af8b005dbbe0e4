// Image and sampler arguments of `load()`.
import { classOf, describe } from '../error.ts';
import { SAMPLER } from '../format/image.ts';
import type { ImageShape } from '../format/manifest.ts';
import {
  type ChannelType,
  type ImageFormat,
  ORDER_NAMES,
  TYPE_NAMES,
  imageAxes,
  isSupportedFormat,
  isValidFormat,
  pixelBytes,
} from '../format/pixels.ts';
import type { ImageLayout } from '../memory/image.ts';
import type { Refuse } from './arguments.ts';

const DEFAULT_TYPES: Readonly<Record<string, ChannelType>> = {
  Uint8ClampedArray: 'UNORM_INT8',
  Uint8Array: 'UNORM_INT8',
  Int8Array: 'SNORM_INT8',
  Uint16Array: 'UNORM_INT16',
  Int16Array: 'SNORM_INT16',
  Uint32Array: 'UNSIGNED_INT32',
  Int32Array: 'SIGNED_INT32',
  Float16Array: 'HALF_FLOAT',
  Float32Array: 'FLOAT',
};

export function checkImage(
  value: unknown,
  shape: ImageShape,
  refuse: Refuse,
): { data: ArrayBufferView; layout: ImageLayout } {
  const given = Object(value);
  const { data } = given;
  if (!ArrayBuffer.isView(data)) return refuse('an ImageData or { data, size, format }');
  const axes = imageAxes(shape);
  const size: unknown = given.size ?? axes.map((axis) => given[axis]);
  if (!Array.isArray(size) || size.length !== axes.length || !size.every((n) => Number.isInteger(n) && n > 0)) {
    return refuse(`a size of [${axes.join(', ')}]`, Array.isArray(size) ? `[${size.join(', ')}]` : describe(size));
  }
  const format = checkFormat(given.format ?? {}, data, shape.endsWith('depth'), refuse);
  const extent = { width: 1, height: 1, depth: 1, layers: 1 };
  axes.forEach((axis, index) => (extent[axis] = size[index]));
  const rowPitch = extent.width * pixelBytes(format);
  const slicePitch = rowPitch * extent.height;
  const bytes = slicePitch * extent.depth * extent.layers;
  if (data.byteLength !== bytes) {
    refuse(`${bytes} bytes for ${size.join('x')} ${format.order} ${format.type} pixels`, String(data.byteLength));
  }
  return { data, layout: { ...extent, format, rowPitch, slicePitch } };
}

/** Every field has a default, so a misspelt one would otherwise pass unnoticed. */
function checkFields(value: unknown, others: object, wanted: string, refuse: Refuse): void {
  const [stray] = Object.keys(others);
  if (classOf(value) !== 'Object') refuse(wanted, describe(value));
  if (stray) refuse(wanted, `an object with ${stray}`);
}

function checkFormat(given: unknown, data: ArrayBufferView, isDepth: boolean, refuse: Refuse): ImageFormat {
  const { order = isDepth ? 'DEPTH' : 'RGBA', type = DEFAULT_TYPES[classOf(data)], ...others } = Object(given);
  checkFields(given, others, 'a format of { order, type }', refuse);
  const format = { order, type };
  const isKnown = ORDER_NAMES.includes(order) && TYPE_NAMES.includes(type);
  if (isKnown && isValidFormat(format) && isSupportedFormat(format) && isDepth === (order === 'DEPTH')) return format;
  return refuse(`a supported ${isDepth ? 'depth' : 'colour'} format`, `order ${order} with type ${type}`);
}

export function samplerBits(value: unknown, refuse: Refuse): number {
  const { normalized = false, addressing = 'clamp', filter = 'nearest', ...others } = Object(value);
  checkFields(value, others, '{ normalized, addressing, filter }', refuse);
  const pick = (name: string, table: Readonly<Record<string, number>>, choice: string): number =>
    Object.hasOwn(table, choice)
      ? table[choice]
      : refuse(`${name} ${Object.keys(table).join(' or ')}`, describe(choice));
  if (!normalized && /repeat/.test(addressing)) refuse(`normalized coordinates to ${addressing}`, 'unnormalized ones');
  return (
    pick('normalized', SAMPLER.normalized, normalized) |
    pick('addressing', SAMPLER.addressing, addressing) |
    pick('filter', SAMPLER.filter, filter)
  );
}
