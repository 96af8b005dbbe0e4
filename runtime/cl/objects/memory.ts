// Buffers, pipes and images. Each is a range of its context's memory, which it owns, or shares with the object or the
// SVM block that it was made from.
import { IMAGE_DESCRIPTOR_BYTES } from '../../format/image.ts';
import { MAX_ALIGNMENT, alignUp } from '../../format/launch.ts';
import type { ImageShape } from '../../format/manifest.ts';
import type { Block } from '../../memory/allocator.ts';
import { type Heap, bytesOf } from '../../memory/heap.ts';
import { type ImageAxis, imageAxes, pixelBytes } from '../../format/pixels.ts';
import { type ImageLayout, writeDescriptor } from '../../memory/image.ts';
import { type PipeLayout, initializePipe, pipeBytes } from '../../memory/pipe.ts';
import type { Triple } from '../../schedule/range.ts';
import * as cl from '../constants/memory.ts';
import type { Box } from './box.ts';
import type { Context } from './context.ts';
import { Handle } from './handle.ts';

/** Half of the address space, which leaves room for all else. */
export const maxAllocation = (capacity: number): number => capacity / 2;

interface Storage {
  readonly flags: number;
  readonly size: number;
  readonly properties: readonly number[];
  /** The application's array, under `CL_MEM_USE_HOST_PTR`. */
  readonly host?: ArrayBufferView;
  readonly parent?: MemoryObject;
  readonly offset?: number;
}

export interface Mapping {
  readonly view: Uint8Array;
  /** What is mapped, in the object's own bytes. */
  readonly box: Box;
  readonly isWritten: boolean;
}

export abstract class MemoryObject extends Handle {
  static readonly noun: string = 'a memory object';
  static readonly error = 'CL_INVALID_MEM_OBJECT';
  readonly kind = 'memory';
  abstract readonly type: number;
  readonly context: Context;
  readonly storage: Storage;
  readonly address: number;
  readonly mappings: Mapping[] = [];
  readonly #blocks: Block[] = [];

  /** Kernels find an image through a descriptor, which gets the first `headerBytes` of its block. */
  constructor(context: Context, storage: Storage, headerBytes: number) {
    super();
    const { heap } = context;
    const { size, host, parent, offset = 0 } = storage;
    const shared = parent ? parent.address + offset : host && heap.holds(host) ? host.byteOffset : undefined;
    const ownBytes = headerBytes + (shared === undefined ? size : 0);
    if (ownBytes > 0) {
      this.#blocks.push(heap.allocate(ownBytes, 'a memory object'));
      heap.finalizers?.register(this, freeing(heap, this.#blocks), this);
    }
    this.context = context.hold();
    this.storage = storage;
    this.address = shared ?? this.header + headerBytes;
    parent?.hold();
  }

  protected get header(): number {
    return this.#blocks[0].address;
  }

  get bytes(): Uint8Array {
    return this.context.heap.bytes(this.address, this.storage.size);
  }

  /** The application's array, if kernels work on a copy of it. */
  get hostCopy(): Uint8Array | undefined {
    const { host } = this.storage;
    return host && !this.context.heap.holds(host) ? bytesOf(host) : undefined;
  }

  addMapping(mapping: Mapping): void {
    this.mappings.push(mapping);
    this.context.mapped.add(this);
  }

  removeMapping(mapping: Mapping): void {
    const index = this.mappings.indexOf(mapping);
    if (index >= 0) this.mappings.splice(index, 1);
    if (this.mappings.length === 0) this.context.mapped.delete(this);
  }

  protected override destroy(): void {
    this.context.heap.finalizers?.unregister(this);
    freeing(this.context.heap, this.#blocks)();
    this.mappings.length = 0;
    this.context.mapped.delete(this);
    this.storage.parent?.drop();
    this.context.drop();
  }
}

/** Made out here, so that it cannot refer to the object whose finalizer it is. */
function freeing(heap: Heap, blocks: readonly Block[]): () => void {
  return () => blocks.forEach((block) => heap.free(block));
}

export class BufferObject extends MemoryObject {
  static override readonly noun = 'a buffer';
  readonly type = cl.CL_MEM_OBJECT_BUFFER;

  constructor(context: Context, storage: Storage) {
    super(context, storage, 0);
  }
}

export class PipeObject extends MemoryObject {
  static override readonly noun = 'a pipe';
  readonly type = cl.CL_MEM_OBJECT_PIPE;
  readonly layout: PipeLayout;

  constructor(context: Context, flags: number, properties: readonly number[], layout: PipeLayout) {
    super(context, { flags, size: pipeBytes(layout), properties }, 0);
    this.layout = layout;
    initializePipe(this.bytes, layout);
  }
}

export interface ImageType {
  readonly shape: ImageShape;
  /** What the three numbers of an origin or a region count. */
  readonly axes: readonly ImageAxis[];
  /** The limit of each axis. */
  readonly limits: readonly number[];
  readonly hasSlices: boolean;
}

export const IMAGE_LIMITS = { plane: 65536, volume: 2048, layers: 2048, buffer: 1 << 27 } as const;

function imageType(shape: ImageShape, limit: number): ImageType {
  const axes = imageAxes(shape);
  const limits = axes.map((axis) => (axis === 'layers' ? IMAGE_LIMITS.layers : limit));
  return { shape, axes, limits, hasSlices: axes.includes('layers') || axes.includes('depth') };
}

export const IMAGE_TYPES: ReadonlyMap<number, ImageType> = new Map([
  [cl.CL_MEM_OBJECT_IMAGE1D, imageType('1d', IMAGE_LIMITS.plane)],
  [cl.CL_MEM_OBJECT_IMAGE1D_BUFFER, imageType('1d_buffer', IMAGE_LIMITS.buffer)],
  [cl.CL_MEM_OBJECT_IMAGE1D_ARRAY, imageType('1d_array', IMAGE_LIMITS.plane)],
  [cl.CL_MEM_OBJECT_IMAGE2D, imageType('2d', IMAGE_LIMITS.plane)],
  [cl.CL_MEM_OBJECT_IMAGE2D_ARRAY, imageType('2d_array', IMAGE_LIMITS.plane)],
  [cl.CL_MEM_OBJECT_IMAGE3D, imageType('3d', IMAGE_LIMITS.volume)],
]);

export class ImageObject extends MemoryObject {
  static override readonly noun = 'an image';
  readonly type: number;
  readonly geometry: ImageType;
  readonly layout: ImageLayout;
  readonly pixelBytes: number;

  constructor(context: Context, storage: Storage, type: number, geometry: ImageType, layout: ImageLayout) {
    super(context, storage, alignUp(IMAGE_DESCRIPTOR_BYTES, MAX_ALIGNMENT));
    this.type = type;
    this.geometry = geometry;
    this.layout = layout;
    this.pixelBytes = pixelBytes(layout.format);
    writeDescriptor(context.heap, this.header, this.address, layout);
  }

  get descriptor(): number {
    return this.header;
  }

  /** The size as a region gives it. */
  get extent(): Triple {
    const [width, second = 1, third = 1] = this.geometry.axes.map((axis) => this.layout[axis]);
    return [width, second, third];
  }

  /** Bytes, rows and slices, from a region or an origin. A 1D array has its layers second, and they are slices. */
  inBytes([x, y, z]: Triple): Triple {
    return this.geometry.shape === '1d_array' ? [x * this.pixelBytes, z, y] : [x * this.pixelBytes, y, z];
  }
}
