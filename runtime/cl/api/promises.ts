// The promise forms of the commands that can block. Each takes the same arguments without the blocking flag.
import type { MappedBuffer, MappedImage, cl_bool, cl_command_queue, cl_event, cl_mem } from '../types.ts';
import {
  clEnqueueMapBuffer,
  clEnqueueReadBuffer,
  clEnqueueReadBufferRect,
  clEnqueueWriteBuffer,
  clEnqueueWriteBufferRect,
} from './buffers.ts';
import { clEnqueueMapImage, clEnqueueReadImage, clEnqueueWriteImage } from './image-commands.ts';
import { clEnqueueSVMMap, clEnqueueSVMMemcpy } from './svm.ts';
import { settled } from './submit.ts';

/** The parameters after the blocking flag. */
type Rest<Call> = Call extends (
  queue: cl_command_queue,
  object: cl_mem,
  blocking: cl_bool,
  ...rest: infer Tail
) => unknown
  ? Tail
  : Call extends (queue: cl_command_queue, blocking: cl_bool, ...rest: infer Tail) => unknown
    ? Tail
    : never;

/** The promise form of a blocking `clEnqueueReadBuffer`. */
export async function clEnqueueReadBufferAsync(
  command_queue: cl_command_queue,
  buffer: cl_mem,
  ...rest: Rest<typeof clEnqueueReadBuffer>
): Promise<cl_event> {
  return settled(clEnqueueReadBuffer(command_queue, buffer, false, ...rest));
}

/** The promise form of a blocking `clEnqueueWriteBuffer`. */
export async function clEnqueueWriteBufferAsync(
  command_queue: cl_command_queue,
  buffer: cl_mem,
  ...rest: Rest<typeof clEnqueueWriteBuffer>
): Promise<cl_event> {
  return settled(clEnqueueWriteBuffer(command_queue, buffer, false, ...rest));
}

/** The promise form of a blocking `clEnqueueReadBufferRect`. */
export async function clEnqueueReadBufferRectAsync(
  command_queue: cl_command_queue,
  buffer: cl_mem,
  ...rest: Rest<typeof clEnqueueReadBufferRect>
): Promise<cl_event> {
  return settled(clEnqueueReadBufferRect(command_queue, buffer, false, ...rest));
}

/** The promise form of a blocking `clEnqueueWriteBufferRect`. */
export async function clEnqueueWriteBufferRectAsync(
  command_queue: cl_command_queue,
  buffer: cl_mem,
  ...rest: Rest<typeof clEnqueueWriteBufferRect>
): Promise<cl_event> {
  return settled(clEnqueueWriteBufferRect(command_queue, buffer, false, ...rest));
}

/** The promise form of a blocking `clEnqueueMapBuffer`. */
export async function clEnqueueMapBufferAsync(
  command_queue: cl_command_queue,
  buffer: cl_mem,
  ...rest: Rest<typeof clEnqueueMapBuffer>
): Promise<MappedBuffer> {
  const mapped = clEnqueueMapBuffer(command_queue, buffer, false, ...rest);
  await settled(mapped.event);
  return mapped;
}

/** The promise form of a blocking `clEnqueueReadImage`. */
export async function clEnqueueReadImageAsync(
  command_queue: cl_command_queue,
  image: cl_mem,
  ...rest: Rest<typeof clEnqueueReadImage>
): Promise<cl_event> {
  return settled(clEnqueueReadImage(command_queue, image, false, ...rest));
}

/** The promise form of a blocking `clEnqueueWriteImage`. */
export async function clEnqueueWriteImageAsync(
  command_queue: cl_command_queue,
  image: cl_mem,
  ...rest: Rest<typeof clEnqueueWriteImage>
): Promise<cl_event> {
  return settled(clEnqueueWriteImage(command_queue, image, false, ...rest));
}

/** The promise form of a blocking `clEnqueueMapImage`. */
export async function clEnqueueMapImageAsync(
  command_queue: cl_command_queue,
  image: cl_mem,
  ...rest: Rest<typeof clEnqueueMapImage>
): Promise<MappedImage> {
  const mapped = clEnqueueMapImage(command_queue, image, false, ...rest);
  await settled(mapped.event);
  return mapped;
}

/** The promise form of a blocking `clEnqueueSVMMemcpy`. */
export async function clEnqueueSVMMemcpyAsync(
  command_queue: cl_command_queue,
  ...rest: Rest<typeof clEnqueueSVMMemcpy>
): Promise<cl_event> {
  return settled(clEnqueueSVMMemcpy(command_queue, false, ...rest));
}

/** The promise form of a blocking `clEnqueueSVMMap`. */
export async function clEnqueueSVMMapAsync(
  command_queue: cl_command_queue,
  ...rest: Rest<typeof clEnqueueSVMMap>
): Promise<cl_event> {
  return settled(clEnqueueSVMMap(command_queue, false, ...rest));
}
