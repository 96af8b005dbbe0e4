// What users of `load()` see.
/// <reference lib="esnext.disposable" preserve="true" />
import type { ImageFormat } from '../format/pixels.ts';
import type { Value } from '../program/values.ts';
import type { Threading } from '../schedule/threads.ts';

/** A compiled program: its bytes, its module, its URL, or a response that brings it. */
export type ProgramSource = ArrayBufferView | ArrayBuffer | WebAssembly.Module | URL | string | Response;

export interface LoadOptions {
  /** How many threads run this program's kernels, the caller included. */
  readonly threads?: number;
  /** Receives what each launch prints. */
  readonly print?: (text: string) => void;
  /** The default device queue, which kernels that enqueue kernels need. */
  readonly deviceQueue?: DeviceQueue;
  /** A bound in bytes on the program's memory. What would pass it fails with a `CLError`. */
  readonly maxMemory?: number;
  /** Loads into the memory of another program, so that each uses the other's arrays without a copy. */
  readonly shareMemoryWith?: LoadedProgram<unknown>;
}

export interface LaunchOptions {
  /** The number of work-items in each of one to three dimensions. */
  readonly global: readonly number[];
  /** The size of a work-group. Chosen for you if absent. */
  readonly local?: readonly number[];
  /** The first global id in each dimension. */
  readonly offset?: readonly number[];
  /** Runs one of `count` even shares of the range's groups, counted from 0. Kernels still see the whole range. */
  readonly part?: { readonly index: number; readonly count: number };
  /** Stops the launch, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called now and then with the part that is done, and with 1 at the end. */
  readonly onProgress?: (fraction: number) => void;
}

/** For a `local` pointer: how many bytes each work-group gets. */
export interface LocalArgument {
  readonly localSize: number;
}

/** An image with tightly packed pixels. An `ImageData` is one. */
export type ImageArgument = {
  readonly data: ArrayBufferView;
  /** By default RGBA, of the type that suits `data`. */
  readonly format?: Partial<ImageFormat>;
} & (
  | {
      /** As many of width, height and depth as the image has, then the number of layers of an array. */
      readonly size: readonly number[];
    }
  | { readonly width: number; readonly height?: number }
);

export interface SamplerArgument {
  /** False by default. */
  readonly normalized?: boolean;
  /** `clamp` by default. */
  readonly addressing?: 'none' | 'clamp_to_edge' | 'clamp' | 'repeat' | 'mirrored_repeat';
  /** `nearest` by default. */
  readonly filter?: 'nearest' | 'linear';
}

/** From `createPipe`. */
export interface Pipe extends ArrayBufferView {
  readonly packetBytes: number;
  readonly capacity: number;
}

/** From `createDeviceQueue`. */
export interface DeviceQueue {
  readonly queueBytes: number;
}

export type KernelArgument =
  ArrayBufferView | ArrayBuffer | null | Value | LocalArgument | ImageArgument | SamplerArgument | DeviceQueue;

/** Runs a kernel. Leave its arrays alone until the promise settles. */
export type KernelFunction = (launch: LaunchOptions, ...values: KernelArgument[]) => Promise<void>;

/** Fills and reads arrays of a struct, in the layout that kernels expect. */
export interface StructLayout<Fields = { [field: string]: Value }> {
  /** The size of one element in bytes. */
  readonly size: number;
  /** Writes the elements into `target`, or into a new array. */
  pack(elements: readonly Fields[], target?: ArrayBufferView): Uint8Array;
  unpack(bytes: ArrayBufferView): Fields[];
}

export interface ArrayType<Elements> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): Elements;
  readonly BYTES_PER_ELEMENT: number;
}

export interface LoadedProgram<Kernels = Record<string, KernelFunction>> {
  readonly kernels: Kernels;
  /** How many threads run this program's kernels, and why. */
  readonly threading: Threading;
  /** The size of the program's memory in bytes. It grows to the most that was in use at once. */
  readonly memoryBytes: number;
  readonly isDisposed: boolean;
  /** An array of zeros in kernel memory. Launches use it, and any part of it, without a copy. `using` frees it. */
  allocate<Elements>(type: ArrayType<Elements>, length: number): Elements & Disposable;
  /** Gives back an array from `allocate`. Launches that were already asked for still see it. */
  free(array: ArrayBufferView): void;
  /** Frees the program and its arrays. Launches that were already asked for still run, and later ones reject. */
  dispose(): void;
  [Symbol.dispose](): void;
}
