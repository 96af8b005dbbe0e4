// A loaded program. Its launches run one at a time, in the order of their calls, each on all threads: so concurrent
// callers cannot disturb each other, and only one launch's arrays take up kernel memory.
import { describe, fail } from '../error.ts';
import { dataSize } from '../format/launch.ts';
import type { DataType } from '../format/manifest.ts';
import { LentBlocks, bytesOf } from '../memory/heap.ts';
import type { Executable, KernelCode } from '../program/executable.ts';
import { type Value, explain, readValue, writeValue } from '../program/values.ts';
import { hasSeparateRequests, nextTurn, sliceEnd, startSlice, threadingFor } from '../schedule/host.ts';
import { Job, type JobState } from '../schedule/job.ts';
import { checkRange } from '../schedule/range.ts';
import { Call, type Surroundings } from './arguments.ts';
import type { KernelFunction, LaunchOptions, LoadedProgram, StructLayout } from './types.ts';

/** Grants turns in the order they were asked for. */
class Line {
  /** Those who wait. A set keeps their order, and lets one leave from the middle. */
  readonly #waiting = new Set<() => void>();
  #isTaken = false;

  /** Gives nothing if the turn has come at once. */
  enter(signal?: AbortSignal): Promise<void> | undefined {
    const mustWait = this.#isTaken;
    this.#isTaken = true;
    if (!mustWait) return undefined;
    return new Promise((resolve, reject) => {
      const admit = (): void => {
        signal?.removeEventListener('abort', giveUp);
        resolve();
      };
      const giveUp = (): void => {
        this.#waiting.delete(admit);
        reject(signal?.reason);
      };
      signal?.addEventListener('abort', giveUp, { once: true });
      this.#waiting.add(admit);
    });
  }

  leave(): void {
    const [next] = this.#waiting;
    this.#isTaken = this.#waiting.delete(next);
    next?.();
  }
}

/** Runs a job on from its first slice, letting the event loop turn between slices. */
async function finishJob(job: Job, first: JobState, { signal, onProgress }: LaunchOptions): Promise<void> {
  const abort = (): void => job.stop(signal?.reason);
  signal?.addEventListener('abort', abort);
  for (let state = first; state !== 'done'; state = job.advance(sliceEnd)) {
    try {
      if (!job.failure && job.progress < 1) onProgress?.(job.progress);
    } catch (error) {
      job.stop(error);
    }
    await (state === 'waiting' ? job.crew?.news() : nextTurn());
    startSlice();
  }
  signal?.removeEventListener('abort', abort);
}

export function createProgram(
  executable: Executable,
  images: Surroundings['images'],
  threads: number | undefined,
): LoadedProgram {
  const { heap } = executable;
  const allocated = new LentBlocks(heap);
  const surroundings = { heap, allocated, images };
  // A request that has ended never resumes its launch, and would hold up the line. So where requests are separate
  // there is no line, and a launch runs to its end at once unless someone watches it.
  const line = hasSeparateRequests() ? undefined : new Line();
  startSlice();

  async function launch(code: KernelCode, options: LaunchOptions, values: unknown[]): Promise<void> {
    const { name } = code.manifest;
    if (Object(options).global === undefined) {
      fail('CL_INVALID_VALUE', `${name} takes launch options such as { global: [n] } first, not ${describe(options)}`);
    }
    const { signal, onProgress } = options;
    const range = checkRange(code.manifest, options.offset, options.global, options.local);
    const call = new Call(surroundings, code, values);
    const yields = line || signal || onProgress;
    signal?.throwIfAborted();
    const turn = line?.enter(signal);
    if (turn) await turn;
    try {
      signal?.throwIfAborted();
      call.copyIn();
      const job = new Job({ code, range, block: call.block, threads });
      if (signal) job.isolate();
      const state = job.advance(yields ? sliceEnd : Infinity);
      if (state !== 'done') await finishJob(job, state, options);
      if (job.failure) throw job.failure.reason;
      call.copyBack();
      if (yields && performance.now() > sliceEnd) await nextTurn().then(startSlice);
    } finally {
      call.release();
      line?.leave();
    }
    onProgress?.(1);
  }

  const kernelFunction = (code: KernelCode): [string, KernelFunction] => [
    code.manifest.name,
    (options, ...values) => launch(code, options, values),
  ];

  return {
    kernels: Object.fromEntries(executable.kernels.map(kernelFunction)),
    structs: structLayouts(executable),
    get threading() {
      return threadingFor(threads);
    },
    get memoryBytes() {
      return heap.words.byteLength;
    },
    allocate(type, length) {
      if (!type?.BYTES_PER_ELEMENT || !Number.isInteger(length) || length < 0) {
        fail('CL_INVALID_VALUE', 'allocate takes a typed array class and a length, as in allocate(Float32Array, 16)');
      }
      const bytes = allocated.lend(length * type.BYTES_PER_ELEMENT, 'an array').fill(0);
      return new type(bytes.buffer, bytes.byteOffset, length);
    },
    free(array) {
      const block = ArrayBuffer.isView(array) && allocated.recall(array);
      if (!block) fail('CL_INVALID_VALUE', `free takes a live array from allocate, not ${describe(array)}`);
      const free = (): void => {
        heap.free(block);
        line?.leave();
      };
      const turn = line?.enter();
      if (turn) void turn.then(free);
      else free();
    },
  };
}

function structLayouts({ kernels }: Executable): Record<string, StructLayout> {
  const layouts = new Map<string, StructLayout>();
  const visit = (type: DataType | undefined): void => {
    if (type?.kind === 'array') visit(type.element);
    if (!type || !('fields' in type)) return;
    const name = type.name.replace(/^(struct|union) /, '');
    if (name && !layouts.has(name)) layouts.set(name, structLayout(name, type));
    for (const field of type.fields) visit(field.type);
  };
  for (const parameter of kernels.flatMap(({ manifest }) => manifest.parameters)) {
    visit(parameter.kind === 'value' ? parameter.type : 'pointee' in parameter ? parameter.pointee : undefined);
  }
  return Object.fromEntries(layouts);
}

function structLayout(name: string, type: DataType): StructLayout {
  const size = dataSize(type);
  const dataOf = (view: ArrayBufferView): DataView => new DataView(view.buffer, view.byteOffset, view.byteLength);
  return {
    size,
    pack(elements, target = new Uint8Array(elements.length * size)) {
      if (target.byteLength < elements.length * size) {
        fail('CL_INVALID_VALUE', `${elements.length} of ${name} do not fit in ${target.byteLength} bytes`);
      }
      const view = dataOf(target);
      elements.forEach((element, index) => {
        const mismatch = writeValue(view, index * size, type, element, 'exact');
        if (mismatch) fail('CL_INVALID_VALUE', explain(`${name}[${index}]`, mismatch));
      });
      return bytesOf(target);
    },
    unpack(bytes) {
      const view = dataOf(bytes);
      const length = Math.floor(bytes.byteLength / size);
      return Array.from({ length }, (_, index) => readValue(view, index * size, type) as Record<string, Value>);
    },
  };
}
