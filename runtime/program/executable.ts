// A binary made ready to run in one heap: its instance on this thread, its program-scope variables and its kernels.
import { fail, messageOf } from '../error.ts';
import type { Binary } from '../format/decode.ts';
import {
  BOUNDS_WORDS,
  type EntryPoint,
  MAX_ALIGNMENT,
  MAX_LOCAL_BYTES,
  alignUp,
  argumentLayout,
} from '../format/launch.ts';
import type { KernelManifest, Manifest } from '../format/manifest.ts';
import type { Block } from '../memory/allocator.ts';
import type { Heap } from '../memory/heap.ts';
import { largestGroup } from '../schedule/range.ts';
import type { Instantiation } from '../schedule/worker.ts';
import { shared } from '../shared.ts';
import type { PrintSink } from './sink.ts';

/** The time of one operation until the kernel has been timed: its first calls run unoptimised code on cold memory. */
const OPERATION_MS = 1e-6;

/** A group's private area may take half of a 32-bit memory. Under a `maxMemory`, allocating it is what fails. */
const MAX_AREA_BYTES = 2 ** 31;

export class Executable {
  readonly heap: Heap;
  /** With those that were made of blocks. */
  readonly kernels: readonly KernelCode[];
  readonly dataAddress: number;
  readonly print: PrintSink;
  readonly lines: Manifest['lines'];
  /** These two refer to the memory, and so last only until the executable is disposed. */
  entryPoints: readonly EntryPoint[];
  instantiation: Instantiation | undefined;
  readonly #release: () => void;

  constructor(
    { module, manifest, initialData }: Binary,
    { exports }: WebAssembly.Instance,
    heap: Heap,
    print: PrintSink,
  ) {
    const { size, alignment, relocations } = manifest.data;
    const block = heap.allocate(size + Math.max(alignment - MAX_ALIGNMENT, 0), 'program-scope variables');
    this.heap = heap;
    this.print = print;
    this.lines = manifest.lines;
    this.dataAddress = alignUp(block.address, alignment);
    heap.bytes(this.dataAddress, size).fill(0, initialData.length).set(initialData);
    const data = new DataView(heap.words.buffer, this.dataAddress, size);
    for (const offset of relocations) data.setUint32(offset, data.getUint32(offset, true) + this.dataAddress, true);

    const kernels = manifest.kernels.map(({ name }) => name);
    const executable = ++shared.executables;
    this.instantiation = heap.memory && { executable, module, memory: heap.memory, kernels };
    this.entryPoints = kernels.map((name) => exports[name] as EntryPoint);
    this.kernels = manifest.kernels.map((kernel, index) => new KernelCode(this, kernel, index));
    this.#release = releasing(heap, block, executable);
    heap.finalizers?.register(this, this.#release, this);
  }

  /** The kernels that the host may launch. */
  get entries(): KernelCode[] {
    return this.kernels.filter(({ manifest }) => !manifest.isBlock);
  }

  /** To be called once, when no launch is left. */
  dispose(): void {
    this.heap.finalizers?.unregister(this);
    this.entryPoints = [];
    this.instantiation = undefined;
    this.#release();
  }
}

export function instantiate({ module }: Binary, { memory }: Heap): WebAssembly.Instance {
  try {
    return new WebAssembly.Instance(module, { env: { memory } as WebAssembly.ModuleImports });
  } catch (error) {
    refuseInstance(error);
  }
}

/** The same without blocking, which a page's main thread requires of large modules. */
export function instantiateAsync({ module }: Binary, { memory }: Heap): Promise<WebAssembly.Instance> {
  return WebAssembly.instantiate(module, { env: { memory } as WebAssembly.ModuleImports }).catch(refuseInstance);
}

function refuseInstance(error: unknown): never {
  fail('CL_INVALID_BINARY', `the binary is damaged, or this host will not instantiate it: ${messageOf(error)}`);
}

/** Made out here, so that it cannot refer to the object whose finalizer it is. */
function releasing(heap: Heap, block: Block, executable: number): () => void {
  return () => {
    heap.free(block);
    for (const worker of shared.workers) worker.forget(executable);
  };
}

export class KernelCode {
  readonly executable: Executable;
  readonly manifest: KernelManifest;
  readonly index: number;
  /** The most work-items in a group. */
  readonly maxGroupSize: number;
  /** Where each argument lies in a launch block. */
  readonly offsets: readonly number[];
  /** The time of one work-item on one thread, as last measured or as guessed. */
  itemMs: number;
  isMeasured = false;
  /** The block of a call that has ended. Making a new one is much of a small launch's time. */
  spareBlock?: Uint32Array;
  readonly #blockWords: number;
  /** The words of a launch block that hold local arguments. */
  readonly #localWords: readonly number[];

  constructor(executable: Executable, manifest: KernelManifest, index: number) {
    const { offsets, size } = argumentLayout(manifest.parameters);
    const { heap } = executable;
    this.executable = executable;
    this.manifest = manifest;
    this.index = index;
    this.maxGroupSize = largestGroup(manifest, heap.isBounded ? MAX_AREA_BYTES : heap.capacity / 2);
    this.offsets = offsets;
    this.itemMs = Math.max(manifest.cost, 1) * OPERATION_MS;
    this.#blockWords = Math.ceil(size / 4);
    this.#localWords = offsets.filter((_, at) => manifest.parameters[at].kind === 'local').map((offset) => offset / 4);
  }

  measure(itemMs: number): void {
    this.itemMs = itemMs;
    this.isMeasured = true;
  }

  /** An empty launch block, for the arguments. A local argument is given as its size. */
  createBlock(): Uint32Array {
    return new Uint32Array(this.#blockWords + (this.manifest.sanitized ? BOUNDS_WORDS * this.offsets.length : 0));
  }

  /** Tells a sanitized kernel what the argument at `offset` points into. */
  bound(block: Uint32Array, offset: number, size: number, access: number, position = 0): void {
    if (this.manifest.sanitized)
      block.set([size, access, position], this.#blockWords + BOUNDS_WORDS * this.offsets.indexOf(offset));
  }

  /** The local memory of one group: what the kernel declares, then its local arguments. */
  localBytes(block: Uint32Array): number {
    let end = this.manifest.localBytes;
    for (const word of this.#localWords) end = alignUp(end, MAX_ALIGNMENT) + block[word];
    return end;
  }

  checkLocalBytes(block: Uint32Array): void {
    const bytes = this.localBytes(block);
    if (bytes <= MAX_LOCAL_BYTES) return;
    const need = `${bytes} bytes of local memory`;
    fail('CL_OUT_OF_RESOURCES', `${this.manifest.name} needs ${need}, and the device has ${MAX_LOCAL_BYTES}`);
  }

  /** Replaces the size of each local argument by its offset, in the launch block that begins at word `start`. */
  placeLocalArguments(words: Uint32Array, start: number): void {
    let end = this.manifest.localBytes;
    for (const word of this.#localWords) {
      const offset = alignUp(end, MAX_ALIGNMENT);
      end = offset + words[start + word];
      words[start + word] = offset;
    }
  }
}
