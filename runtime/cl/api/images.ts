// Creating and querying images (chapter 5.3.1, 5.3.2 and 5.3.7).
import { fail } from '../error.ts';
import {
  FIRST_ORDER,
  FIRST_TYPE,
  type ImageFormat,
  ORDER_NAMES,
  TYPE_NAMES,
  isSupportedFormat,
  isValidFormat,
  orderConstant,
  pixelBytes,
  typeConstant,
} from '../../format/pixels.ts';
import type { ImageLayout } from '../../memory/image.ts';
import * as cl from '../constants/index.ts';
import { type Box, copyBox, endOf } from '../objects/box.ts';
import type { Context } from '../objects/context.ts';
import { expect } from '../objects/handle.ts';
import {
  BufferObject,
  IMAGE_TYPES,
  ImageObject,
  type ImageType,
  type MemoryObject,
  maxAllocation,
} from '../objects/memory.ts';
import type { PropertyList, cl_context, cl_image_desc, cl_image_format, cl_mem } from '../types.ts';
import { type Answer, type Queries, checkSize, hex, isNull, query, readProperties, recode } from './arguments.ts';
import { expectContext } from './contexts.ts';
import { checkFlags, checkHostPointer, inheritFlags } from './memory-flags.ts';

const FIELDS = {
  width: 'image_width',
  height: 'image_height',
  depth: 'image_depth',
  layers: 'image_array_size',
} as const;

function sizeAlong(axis: keyof typeof FIELDS): (image: ImageObject) => number {
  return ({ geometry, layout }) => (geometry.axes.includes(axis) ? layout[axis] : 0);
}

const IMAGE_INFO = {
  [cl.CL_IMAGE_FORMAT]: (image) => constantsOf(image.layout.format),
  [cl.CL_IMAGE_ELEMENT_SIZE]: (image) => image.pixelBytes,
  [cl.CL_IMAGE_ROW_PITCH]: (image) => image.layout.rowPitch,
  [cl.CL_IMAGE_SLICE_PITCH]: (image) => (image.geometry.hasSlices ? image.layout.slicePitch : 0),
  [cl.CL_IMAGE_WIDTH]: sizeAlong('width'),
  [cl.CL_IMAGE_HEIGHT]: sizeAlong('height'),
  [cl.CL_IMAGE_DEPTH]: sizeAlong('depth'),
  [cl.CL_IMAGE_ARRAY_SIZE]: sizeAlong('layers'),
  [cl.CL_IMAGE_BUFFER]: ({ storage }): cl_mem | null =>
    storage.parent instanceof BufferObject ? storage.parent.lend() : null,
  [cl.CL_IMAGE_NUM_MIP_LEVELS]: (): number => 0,
  [cl.CL_IMAGE_NUM_SAMPLES]: (): number => 0,
} satisfies Queries<ImageObject>;

function constantsOf({ order, type }: ImageFormat): cl_image_format {
  return { image_channel_order: orderConstant(order), image_channel_data_type: typeConstant(type) };
}

function suits(format: ImageFormat, { shape }: ImageType): boolean {
  return isSupportedFormat(format) && (format.order !== 'DEPTH' || shape.startsWith('2d'));
}

function checkFormat(given: cl_image_format, geometry: ImageType): ImageFormat {
  const order = ORDER_NAMES[given?.image_channel_order - FIRST_ORDER];
  const type = TYPE_NAMES[given?.image_channel_data_type - FIRST_TYPE];
  if (!order || !type) {
    const reason = 'image_format must be { image_channel_order, image_channel_data_type }, with a constant in each';
    fail('CL_INVALID_IMAGE_FORMAT_DESCRIPTOR', reason);
  }
  const format = { order, type };
  const name = `CL_${order} with CL_${type}`;
  if (!isValidFormat(format)) fail('CL_INVALID_IMAGE_FORMAT_DESCRIPTOR', `${name} is not a valid format`);
  if (!suits(format, geometry)) fail('CL_IMAGE_FORMAT_NOT_SUPPORTED', `${name} is not offered for this image type`);
  return format;
}

function refuseDescriptor(reason: string): never {
  fail('CL_INVALID_IMAGE_DESCRIPTOR', reason);
}

/** Pitches describe the memory that the pixels come from, so there must be some. */
function checkLayout(desc: cl_image_desc, geometry: ImageType, format: ImageFormat, hasPixels: boolean): ImageLayout {
  const extent = { width: 1, height: 1, depth: 1, layers: 1 };
  geometry.axes.forEach((axis, index) => {
    const size = checkSize(desc[FIELDS[axis]] ?? 0, FIELDS[axis], 'CL_INVALID_IMAGE_SIZE');
    const limit = geometry.limits[index];
    if (size < 1 || size > limit) fail('CL_INVALID_IMAGE_SIZE', `${FIELDS[axis]} (${size}) must be from 1 to ${limit}`);
    extent[axis] = size;
  });
  const pitch = (name: 'image_row_pitch' | 'image_slice_pitch', unit: number, least: number): number => {
    const bytes = checkSize(desc[name] ?? 0, name, 'CL_INVALID_IMAGE_DESCRIPTOR');
    if (bytes !== 0 && !hasPixels) refuseDescriptor(`${name} must be 0 without a host_ptr or a buffer`);
    if (bytes === 0 || (bytes >= least && bytes % unit === 0)) return bytes || least;
    refuseDescriptor(`${name} (${bytes}) must be a multiple of ${unit}, and at least ${least}`);
  };
  const rowPitch = pitch('image_row_pitch', pixelBytes(format), extent.width * pixelBytes(format));
  const slice = rowPitch * extent.height;
  const slicePitch = geometry.hasSlices ? pitch('image_slice_pitch', rowPitch, slice) : slice;
  return { ...extent, format, rowPitch, slicePitch };
}

function wholeBox({ format, width, height, depth, layers, rowPitch, slicePitch }: ImageLayout): Box {
  return { offset: 0, size: [width * pixelBytes(format), height, depth * layers], rowPitch, slicePitch };
}

function checkParent(context: Context, desc: cl_image_desc, { shape }: ImageType): MemoryObject | undefined {
  const given = desc.mem_object ?? desc.buffer;
  if (isNull(given) && shape !== '1d_buffer') return undefined;
  if (shape !== '1d_buffer' && shape !== '2d') refuseDescriptor('this image_type takes no mem_object');
  const error = 'CL_INVALID_IMAGE_DESCRIPTOR';
  return context.own<MemoryObject>(
    shape === '2d' && given instanceof ImageObject ? ImageObject : BufferObject,
    given,
    'image_desc.mem_object',
    error,
  );
}

/** An image of another image shares its pixels, and may read them as sRGB where that reads them as linear. */
function layoutOfView(layout: ImageLayout, parent: ImageObject): ImageLayout {
  const original = parent.layout;
  const channels = ({ order, type }: ImageFormat): string => `${order.replace(/^s/, '').replace('DEPTH', 'R')} ${type}`;
  if (parent.geometry.shape !== '2d' || layout.width !== original.width || layout.height !== original.height) {
    refuseDescriptor('image_desc must match that of the 2D image in its mem_object');
  }
  if (channels(layout.format) !== channels(original.format)) {
    fail('CL_INVALID_IMAGE_FORMAT_DESCRIPTOR', 'image_format does not have the channels of the image in mem_object');
  }
  return { ...original, format: layout.format };
}

/** Creates an image, of new memory or over that of a buffer or another image. */
export function clCreateImage(
  context: cl_context,
  flags: number,
  image_format: cl_image_format,
  image_desc: cl_image_desc,
  host_ptr?: ArrayBufferView | null,
): cl_mem {
  return clCreateImageWithProperties(context, null, flags, image_format, image_desc, host_ptr);
}

/** Like `clCreateImage`. OpenCL 3.0 defines no property, so the list must be empty. */
export function clCreateImageWithProperties(
  context: cl_context,
  properties: PropertyList,
  flags: number,
  image_format: cl_image_format,
  image_desc: cl_image_desc,
  host_ptr?: ArrayBufferView | null,
): cl_mem {
  const owner = expectContext(context);
  const { list } = readProperties(properties, [], 'CL_INVALID_PROPERTY');
  const bits = checkFlags(flags);
  const type = image_desc?.image_type;
  const geometry =
    IMAGE_TYPES.get(type) ?? refuseDescriptor(`image_desc.image_type (${hex(type)}) is not an image type`);
  if (image_desc.num_mip_levels || image_desc.num_samples) refuseDescriptor('num_mip_levels and num_samples must be 0');
  const format = checkFormat(image_format, geometry);
  const parent = checkParent(owner, image_desc, geometry);
  const asked = checkLayout(image_desc, geometry, format, parent !== undefined || !isNull(host_ptr));
  const layout = parent instanceof ImageObject ? layoutOfView(asked, parent) : asked;
  const size = layout.slicePitch * layout.depth * layout.layers;
  const limit = parent?.storage.size ?? maxAllocation(owner.heap.capacity);
  if (size > limit) {
    const where = parent ? 'its mem_object has' : 'one allocation may have';
    fail('CL_INVALID_IMAGE_SIZE', `the image needs ${size} bytes, and ${where} ${limit}`);
  }
  const effective = parent ? inheritFlags(bits, parent) : bits;
  const box = wholeBox(layout);
  const contents = checkHostPointer(owner, bits, host_ptr, endOf(box));
  const host = bits & cl.CL_MEM_USE_HOST_PTR ? (host_ptr ?? undefined) : parent?.storage.host;
  const storage = { flags: effective, size, properties: list, host, parent };
  const image = new ImageObject(owner, storage, type, geometry, layout);
  if (contents && (!host || image.hostCopy)) copyBox(image.bytes, box, contents, box);
  return image;
}

/** The older functions give one code for all that is wrong with a size or a pitch. */
function createOldImage(...values: Parameters<typeof clCreateImage>): cl_mem {
  return recode('CL_INVALID_IMAGE_DESCRIPTOR', 'CL_INVALID_IMAGE_SIZE', () => clCreateImage(...values));
}

/** The OpenCL 1.1 way to create a 2D image. */
export function clCreateImage2D(
  context: cl_context,
  flags: number,
  image_format: cl_image_format,
  image_width: number,
  image_height: number,
  image_row_pitch = 0,
  host_ptr?: ArrayBufferView | null,
): cl_mem {
  const desc = { image_type: cl.CL_MEM_OBJECT_IMAGE2D, image_width, image_height, image_row_pitch };
  return createOldImage(context, flags, image_format, desc, host_ptr);
}

/** The OpenCL 1.1 way to create a 3D image. */
export function clCreateImage3D(
  context: cl_context,
  flags: number,
  image_format: cl_image_format,
  image_width: number,
  image_height: number,
  image_depth: number,
  image_row_pitch = 0,
  image_slice_pitch = 0,
  host_ptr?: ArrayBufferView | null,
): cl_mem {
  if (image_depth === 1) fail('CL_INVALID_IMAGE_SIZE', 'image_depth must be more than 1');
  const sizes = { image_width, image_height, image_depth, image_row_pitch, image_slice_pitch };
  return createOldImage(context, flags, image_format, { image_type: cl.CL_MEM_OBJECT_IMAGE3D, ...sizes }, host_ptr);
}

/** Lists the formats of an image type. Kernels can both read and write each. */
export function clGetSupportedImageFormats(context: cl_context, flags: number, image_type: number): cl_image_format[] {
  expectContext(context);
  checkFlags(flags, cl.CL_MEM_KERNEL_READ_AND_WRITE);
  const geometry = IMAGE_TYPES.get(image_type);
  if (!geometry) fail('CL_INVALID_VALUE', `image_type (${hex(image_type)}) is not an image type`);
  const formats = ORDER_NAMES.flatMap((order) => TYPE_NAMES.map((type) => ({ order, type })));
  return formats.filter((format) => isValidFormat(format) && suits(format, geometry)).map(constantsOf);
}

/** Answers a `CL_IMAGE_` query. */
export function clGetImageInfo<Name extends keyof typeof IMAGE_INFO>(
  image: cl_mem,
  param_name: Name,
): Answer<typeof IMAGE_INFO, Name> {
  return query(IMAGE_INFO, expect(ImageObject, image, 'image'), param_name);
}
