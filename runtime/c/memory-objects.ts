// Host pointers and mapped pointers of buffers and images. Under `CL_MEM_USE_HOST_PTR` an object is a copy of the
// program's array, which is then the window of every mapping. Other mappings get a window of their own.
import { CL_COMPLETE } from '../cl/constants/commands.ts';
import { fail } from '../cl/error.ts';
import * as cl from '../cl/index.ts';
import { shifted } from '../cl/objects/box.ts';
import type { Event } from '../cl/objects/event.ts';
import type { Mapping, MemoryObject } from '../cl/objects/memory.ts';
import { allocate, free, putWord } from './instance.ts';
import { svmViewAt } from './svm.ts';
import { Pointer, type Window, close, open, sharedBlockAround } from './windows.ts';

const USE = cl.CL_MEM_USE_HOST_PTR;
const COPY = cl.CL_MEM_COPY_HOST_PTR;

const hostPointers = new WeakMap<cl.cl_mem, number>();
const windows = new WeakMap<cl.cl_mem, Window[]>();

/** Where the program has the object's bytes, or 0. */
function hostPointerOf(object: MemoryObject): number {
  const { parent, offset = 0 } = object.storage;
  const base = parent && hostPointerOf(parent);
  return base ? base + offset : (hostPointers.get(object) ?? 0);
}

export function flagsOf(object: MemoryObject): number {
  return hostPointerOf(object) ? (object.storage.flags & ~COPY) | USE : object.storage.flags;
}

export function givenHostPointer(object: MemoryObject): number {
  return object.storage.parent && object.type !== cl.CL_MEM_OBJECT_BUFFER ? 0 : hostPointerOf(object);
}

/** A function that creates an object from flags at this index, and from a host pointer as its last argument. */
export function overHostPointer<Values extends unknown[]>(
  create: (...values: Values) => cl.cl_mem,
  flagsIndex = 1,
): (...values: Values) => cl.cl_mem {
  return (...values) => {
    const [flags, host] = [Number(values[flagsIndex]), values.at(-1)];
    const isUsed = (flags & (USE | COPY | cl.CL_MEM_ALLOC_HOST_PTR)) === USE;
    if (!isUsed || !(host instanceof Pointer)) return create(...values);
    if (sharedBlockAround(host.byteOffset)) values[values.length - 1] = svmViewAt(host.byteOffset);
    else values[flagsIndex] = flags - USE + COPY;
    const object = create(...values);
    hostPointers.set(object, host.byteOffset);
    return object;
  };
}

function windowsOf(object: MemoryObject): Window[] {
  const known = windows.get(object);
  if (known) return known;
  const list: Window[] = [];
  windows.set(object, list);
  object.onDestroy(() => list.forEach((window) => discard(object, window)));
  return list;
}

function discard(object: MemoryObject, { address }: Window): void {
  if (!hostPointerOf(object)) free(address);
}

type MapArguments = [queue: cl.cl_command_queue, memobj: cl.cl_mem, blocking: cl.cl_bool, flags: number];

function show([queue, memobj, , flags]: MapArguments, { view, event }: cl.MappedBuffer): Mapped {
  // The map has checked it.
  const object = memobj as MemoryObject;
  const mapping: Mapping | undefined = object.mappings.findLast((each) => each.view === view);
  try {
    if (!mapping) fail('CL_MAP_FAILURE', 'the map has failed');
    const { box, isWritten } = mapping;
    const host = hostPointerOf(object);
    const address = host ? host + box.offset : allocate(view.length);
    const isRead = flags !== cl.CL_MAP_WRITE_INVALIDATE_REGION;
    const window = { address, view, box: shifted(box, -box.offset), isRead, isWritten };
    windowsOf(object).push(window);
    open(event, window);
    return { address, event };
  } catch (error) {
    if (mapping) cl.clReleaseEvent(cl.clEnqueueUnmapMemObject(queue, memobj, view));
    cl.clReleaseEvent(event);
    throw error;
  }
}

interface Mapped {
  readonly address: number;
  readonly event: cl.cl_event;
}

export function mapBuffer(...values: Required<Parameters<typeof cl.clEnqueueMapBuffer>>): Mapped {
  const [queue, buffer, blocking, flags] = values;
  return show([queue, buffer, blocking, flags], cl.clEnqueueMapBuffer(...values));
}

export function mapImage(
  ...values: [...MapArguments, origin: cl.Sizes, region: cl.Sizes, rowPitch: number, slicePitch: number, cl.WaitList]
): Mapped {
  const [queue, image, blocking, flags, origin, region, rowPitchOutput, slicePitchOutput, waitList] = values;
  const hasSlices = cl.clGetImageInfo(image, cl.CL_IMAGE_SLICE_PITCH) > 0;
  if (!rowPitchOutput || (hasSlices && !slicePitchOutput)) {
    fail('CL_INVALID_VALUE', `${rowPitchOutput ? 'image_slice_pitch' : 'image_row_pitch'} must not be NULL`);
  }
  const result = cl.clEnqueueMapImage(queue, image, blocking, flags, origin, region, waitList);
  putWord(rowPitchOutput, result.image_row_pitch);
  putWord(slicePitchOutput, result.image_slice_pitch);
  return show([queue, image, blocking, flags], result);
}

export function unmap(queue: cl.cl_command_queue, memobj: cl.cl_mem, address: number, list: cl.WaitList): cl.cl_event {
  const mine = windows.get(memobj) ?? [];
  const window = mine.find((each) => each.address === address);
  // Without a window, the API finds no mapping either.
  const event = cl.clEnqueueUnmapMemObject(queue, memobj, window?.view ?? new Pointer(address), list);
  if (!window) return event;
  mine.splice(mine.indexOf(window), 1);
  close(event, window);
  (event as Event).listen(CL_COMPLETE, () => discard(memobj as MemoryObject, window));
  return event;
}
