// Reading, writing, copying, filling and mapping images (chapter 5.3.3 to 5.3.6).
import { describe, fail } from '../error.ts';
import { CHANNEL_TYPES } from '../../format/pixels.ts';
import { volume } from '../../schedule/range.ts';
import * as cl from '../constants/index.ts';
import { boxAt, packedBox } from '../objects/box.ts';
import { ImageObject } from '../objects/memory.ts';
import { encodePixel } from '../objects/pixel.ts';
import type { Queue } from '../objects/queue.ts';
import type { MappedImage, Sizes, WaitList, cl_bool, cl_command_queue, cl_event, cl_mem } from '../types.ts';
import { checkTriple } from './arguments.ts';
import { bufferPart } from './buffers.ts';
import { expectQueue } from './submit.ts';
import { type Part, copy, fill, map, pitchedBox, transfer } from './transfer.ts';

interface ImagePart extends Part {
  readonly object: ImageObject;
}

function imagePart(queue: Queue, image: cl_mem, origin: Sizes, region: Sizes, prefix = ''): ImagePart {
  const object = queue.context.own(ImageObject, image, `${prefix}image`);
  const start = checkTriple(origin, 0, `${prefix}origin`);
  const size = checkTriple(region, 1, 'region');
  const { extent, layout } = object;
  if (extent.some((limit, axis) => start[axis] + size[axis] > limit)) {
    fail('CL_INVALID_VALUE', `the region [${size}] at [${start}] lies outside ${prefix}image, which is [${extent}]`);
  }
  return { object, box: boxAt(object.inBytes(start), object.inBytes(size), layout.rowPitch, layout.slicePitch) };
}

/** The part of a buffer that holds the same pixels, packed. */
function packedPart(queue: Queue, buffer: cl_mem, offset: number, image: ImagePart, prefix: string): Part {
  const { object } = bufferPart(queue, buffer, offset, volume(image.box.size), prefix);
  if (image.object.storage.parent === object && image.object.geometry.shape === '1d_buffer') {
    fail('CL_INVALID_MEM_OBJECT', `the image was created from ${prefix}buffer`);
  }
  return { object, box: packedBox(offset, image.box.size) };
}

type ImageArguments = [
  origin: Sizes,
  region: Sizes,
  row_pitch: number,
  slice_pitch: number,
  ptr: ArrayBufferView,
  event_wait_list?: WaitList,
];

function transferImage(
  access: 'read' | 'write',
  commandQueue: cl_command_queue,
  image: cl_mem,
  blocking: cl_bool,
  [origin, region, rowPitch, slicePitch, ptr, waitList]: ImageArguments,
): cl_event {
  const queue = expectQueue(commandQueue);
  const part = imagePart(queue, image, origin, region);
  if (slicePitch && !part.object.geometry.hasSlices) fail('CL_INVALID_VALUE', 'slice_pitch must be 0 for this image');
  const hostBox = pitchedBox([0, 0, 0], part.box.size, rowPitch, slicePitch, '');
  const type = access === 'read' ? cl.CL_COMMAND_READ_IMAGE : cl.CL_COMMAND_WRITE_IMAGE;
  return transfer({ queue, type, waitList, blocking }, access, part, ptr, hostBox);
}

/** Copies a region of pixels to the host, unconverted. */
export function clEnqueueReadImage(
  command_queue: cl_command_queue,
  image: cl_mem,
  blocking_read: cl_bool,
  ...rest: ImageArguments
): cl_event {
  return transferImage('read', command_queue, image, blocking_read, rest);
}

/** Copies a region of pixels from the host, unconverted. */
export function clEnqueueWriteImage(
  command_queue: cl_command_queue,
  image: cl_mem,
  blocking_write: cl_bool,
  ...rest: ImageArguments
): cl_event {
  return transferImage('write', command_queue, image, blocking_write, rest);
}

/** An array holds the numbers. A view holds their bytes: floats, or for an integer format 32-bit integers. */
function checkColor(color: readonly number[] | ArrayBufferView, { layout }: ImageObject): ArrayLike<number> {
  const length = layout.format.order === 'DEPTH' ? 1 : 4;
  if (Array.isArray(color) && color.length >= length && color.every((value) => typeof value === 'number')) return color;
  if (!ArrayBuffer.isView(color) || color.byteLength < 4 * length) {
    fail('CL_INVALID_VALUE', `fill_color must hold ${length} numbers of 32 bits, not ${describe(color)}`);
  }
  const { kind } = CHANNEL_TYPES[layout.format.type];
  const { buffer } = new Uint8Array(color.buffer, color.byteOffset, 4 * length).slice();
  return kind === 'signed'
    ? new Int32Array(buffer)
    : kind === 'unsigned'
      ? new Uint32Array(buffer)
      : new Float32Array(buffer);
}

/** Fills a region with a colour, given as red, green, blue and alpha, or with a depth. */
export function clEnqueueFillImage(
  command_queue: cl_command_queue,
  image: cl_mem,
  fill_color: readonly number[] | ArrayBufferView,
  origin: Sizes,
  region: Sizes,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  const part = imagePart(queue, image, origin, region);
  const pixel = encodePixel(part.object.layout.format, checkColor(fill_color, part.object));
  return fill({ queue, type: cl.CL_COMMAND_FILL_IMAGE, waitList: event_wait_list }, part, pixel);
}

/** Copies a region between images of one format, or within one if the two do not overlap. */
export function clEnqueueCopyImage(
  command_queue: cl_command_queue,
  src_image: cl_mem,
  dst_image: cl_mem,
  src_origin: Sizes,
  dst_origin: Sizes,
  region: Sizes,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  const from = imagePart(queue, src_image, src_origin, region, 'src_');
  const to = imagePart(queue, dst_image, dst_origin, region, 'dst_');
  const [source, target] = [from, to].map(
    ({ object: { layout } }) => `CL_${layout.format.order} CL_${layout.format.type}`,
  );
  if (source !== target) fail('CL_IMAGE_FORMAT_MISMATCH', `src_image is ${source}, and dst_image is ${target}`);
  return copy({ queue, type: cl.CL_COMMAND_COPY_IMAGE, waitList: event_wait_list }, from, to);
}

/** Copies a region of pixels into a buffer, packed. */
export function clEnqueueCopyImageToBuffer(
  command_queue: cl_command_queue,
  src_image: cl_mem,
  dst_buffer: cl_mem,
  src_origin: Sizes,
  region: Sizes,
  dst_offset: number,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  const from = imagePart(queue, src_image, src_origin, region, 'src_');
  const to = packedPart(queue, dst_buffer, dst_offset, from, 'dst_');
  return copy({ queue, type: cl.CL_COMMAND_COPY_IMAGE_TO_BUFFER, waitList: event_wait_list }, from, to);
}

/** Copies packed pixels from a buffer into a region. */
export function clEnqueueCopyBufferToImage(
  command_queue: cl_command_queue,
  src_buffer: cl_mem,
  dst_image: cl_mem,
  src_offset: number,
  dst_origin: Sizes,
  region: Sizes,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  const to = imagePart(queue, dst_image, dst_origin, region, 'dst_');
  const from = packedPart(queue, src_buffer, src_offset, to, 'src_');
  return copy({ queue, type: cl.CL_COMMAND_COPY_BUFFER_TO_IMAGE, waitList: event_wait_list }, from, to);
}

/** Gives a view that begins at the region's first pixel, with the pitches to step through it. */
export function clEnqueueMapImage(
  command_queue: cl_command_queue,
  image: cl_mem,
  blocking_map: cl_bool,
  map_flags: number,
  origin: Sizes,
  region: Sizes,
  event_wait_list?: WaitList,
): MappedImage {
  const queue = expectQueue(command_queue);
  const part = imagePart(queue, image, origin, region);
  const order = { queue, type: cl.CL_COMMAND_MAP_IMAGE, waitList: event_wait_list, blocking: blocking_map };
  const image_slice_pitch = part.object.geometry.hasSlices ? part.box.slicePitch : 0;
  return { ...map(order, part, map_flags), image_row_pitch: part.box.rowPitch, image_slice_pitch };
}
