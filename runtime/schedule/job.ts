// One launch, from its block in kernel memory to its last group. It is driven from outside, a slice of time at once,
// so the same code serves blocking calls and promises. It starts on the caller alone, and hires workers as soon as
// what is left, by the kernel's last speed or by the chunks so far, takes longer than sharing it does.
import { CLError, createError, fail } from '../error.ts';
import { GUARD_BYTES, LAUNCH, MAX_ALIGNMENT, alignUp, privateAreaBytes } from '../format/launch.ts';
import { PRINTF } from '../format/printf.ts';
import type { Block } from '../memory/allocator.ts';
import type { KernelCode } from '../program/executable.ts';
import { PRINTF_BUFFER_BYTES, formatRecords, openPrintfBuffer } from '../program/printf.ts';
import { Crew } from './crew.ts';
import { MAX_THREADS, getThreading, threadingFor } from './host.ts';
import { hasWorkers, hireWorker } from './pool.ts';
import { type NDRange, type Triple, groupSize, volume } from './range.ts';
import { type Cursor, runChunk } from './worker.ts';

export interface Launch {
  readonly code: KernelCode;
  readonly range: NDRange;
  /** A launch block with its arguments filled in. A local argument holds its size. */
  readonly block: Uint32Array;
  /** The most threads that may run it, where that is not the host's number. */
  readonly threads: number | undefined;
}

/** `waiting` means that workers are running groups and the caller has none to run. */
export type JobState = 'working' | 'waiting' | 'done';

/**
 * The caller `works` as one of the threads. It `stands in` for workers that are missing, if it has other work. It only
 * `watches` a launch that must be stoppable, so that a group that never ends holds up a worker and not the caller.
 */
export type Role = 'works' | 'stands in' | 'watches';

/** What drives a job can also drive a launch with descendants. */
export type Run = Pick<Job, keyof Job>;

/** Less work than this ends before a worker is of use. */
const SHARE_MS = 0.03;
/** Starting workers costs the caller milliseconds. It pays for one launch this long, or after this much in all. */
const START_MS = { launch: 30, total: 8 };
/** The first call of a kernel includes compiling it, so a shorter time than this says little about the rest. */
const TRUSTED_MS = 1;
const FIRST_CHUNK_MS = 0.05;
/** The arguments may have made the kernel much slower than it was, so the first chunk is a small part of the whole. */
const MIN_FIRST_CHUNKS = 16;
const MAX_GRAINS = 2 ** 30;

/** Time spent alone on work that was worth sharing. */
let unsharedMs = 0;

export class Job {
  /** Why the launch failed or was stopped. */
  failure?: { readonly reason: unknown };
  crew?: Crew;
  role: Role = 'works';
  readonly #launch: Launch;
  readonly #cursor: Cursor;
  readonly #blocks: Block[];
  readonly #privateBytes: number;
  /** A thread's two areas, with a guard before, between and after. */
  readonly #threadBytes: number;
  readonly #grainItems: number;
  /** The address of the `printf` buffer, or 0. */
  readonly #output: number;
  /** Grains that the caller has run, and the time they took. */
  #ran = 0;
  #busyMs = 0;

  constructor(launch: Launch) {
    const { code, range, block } = launch;
    const { manifest, executable } = code;
    const { heap } = executable;
    const local = groupSize(manifest, range, code.itemMs);
    const counts: Triple = [
      Math.ceil(range.global[0] / local[0]),
      Math.ceil(range.global[1] / local[1]),
      Math.ceil(range.global[2] / local[2]),
    ];
    const groups = volume(counts);
    const grain = Math.ceil(groups / MAX_GRAINS) || 1;
    const grains = Math.ceil(groups / grain);
    const localBytes = alignUp(code.localBytes(block), MAX_ALIGNMENT);
    const blockBytes = alignUp(block.byteLength, MAX_ALIGNMENT);
    this.#launch = launch;
    this.#grainItems = volume(range.global) / grains;
    this.#privateBytes = alignUp(privateAreaBytes(manifest, volume(local)), MAX_ALIGNMENT);
    this.#threadBytes = this.#privateBytes + localBytes + 3 * GUARD_BYTES;

    const storage = heap.tryAllocate(
      blockBytes + this.#threadBytes + (manifest.prints ? PRINTF.records + PRINTF_BUFFER_BYTES : 0),
    );
    if (!storage) {
      fail(
        'CL_OUT_OF_RESOURCES',
        `kernel memory has no room for ${this.#threadBytes} bytes of private and local memory of ${manifest.name}`,
      );
    }
    const { address } = storage;
    this.#blocks = [storage];
    this.#output = manifest.prints ? address + blockBytes + this.#threadBytes : 0;
    if (this.#output) openPrintfBuffer(heap, this.#output);

    const { words } = heap;
    const start = address / 4;
    words.set(block, start);
    code.placeLocalArguments(words, start);
    words[start + LAUNCH.workDimensions / 4] = range.dimensions;
    for (let axis = 0; axis < 3; axis++) {
      words[start + LAUNCH.globalSize / 4 + axis] = range.global[axis];
      words[start + LAUNCH.globalOffset / 4 + axis] = range.offset[axis];
      words[start + LAUNCH.localSize / 4 + axis] = local[axis];
      words[start + LAUNCH.groupCount / 4 + axis] = counts[axis];
    }
    words[start + LAUNCH.data / 4] = executable.dataAddress;
    words[start + LAUNCH.printfBuffer / 4] = this.#output;
    words[start + LAUNCH.privateBytes / 4] = this.#privateBytes;
    words[start + LAUNCH.localBytes / 4] = localBytes;

    this.#cursor = {
      entry: code.entry,
      launch: address,
      privateArea: this.#privateArea(address + blockBytes),
      localArea: this.#localArea(address + blockBytes),
      groupsX: counts[0],
      groupsY: counts[1],
      grains,
      grain,
      lastGrain: groups - (grains - 1) * grain,
      chunk: Math.ceil(Math.min(FIRST_CHUNK_MS / (code.itemMs * this.#grainItems), grains / MIN_FIRST_CHUNKS)),
      time: 0,
    };
  }

  /** The part of the groups that has run, from 0 to 1. */
  get progress(): number {
    return (this.crew?.finished ?? this.#ran) / this.#cursor.grains || 0;
  }

  /** A kernel that was never timed may be slow, whatever its cost says. */
  get isWorthSharing(): boolean {
    return this.#remainingMs() > SHARE_MS || (this.#ran === 0 && !this.#launch.code.isMeasured);
  }

  /** Changes the caller's role, and hires the workers that it needs, where there can be any. */
  assign(role: Role): void {
    if (role === 'watches' && this.#threads() === 1) return;
    this.role = role;
    this.#hire();
  }

  stop(reason: unknown): void {
    this.failure ??= { reason };
    this.crew?.stop();
  }

  /** Runs at least one chunk if the caller has any, and more until the given time. Not to be called after `done`. */
  advance(until: number): JobState {
    const works = this.#callerWorks();
    try {
      if (works && !this.failure) this.#work(until);
    } catch (error) {
      if (error instanceof CLError) this.stop(error);
      else this.#trap(String(error));
    }
    const { crew } = this;
    const isClaimed = this.failure !== undefined || (crew?.claimed ?? this.#ran) >= this.#cursor.grains;
    const hasLeft = isClaimed && (crew?.hasLeft() ?? true);
    const fault = crew?.fault;
    if (fault) this.#trap(fault);
    if (!hasLeft) return works && !isClaimed ? 'working' : 'waiting';
    this.#finish();
    return 'done';
  }

  #callerWorks(): boolean {
    if (this.role === 'works' || !this.crew) return true;
    const present = this.crew.workers.filter((worker) => !worker.isGone);
    if (this.role === 'watches') return present.length === 0;
    return present.filter((worker) => worker.hasStarted).length < this.#threads();
  }

  #work(until: number): void {
    const cursor = this.#cursor;
    cursor.time = performance.now();
    const start = cursor.time - this.#busyMs;
    // Workers that were busy at first may be free by now.
    if (this.crew) this.#share();
    while (!this.crew && this.#ran < cursor.grains) {
      const { isWorthSharing } = this;
      if (isWorthSharing && this.#share()) break;
      const count = Math.min(cursor.chunk, cursor.grains - this.#ran);
      const before = cursor.time;
      runChunk(cursor, this.#ran, count);
      this.#ran += count;
      this.#busyMs = cursor.time - start;
      if (isWorthSharing) unsharedMs += cursor.time - before;
      if (cursor.time > until) return;
    }
    if (!this.crew) return;
    this.#ran += this.crew.work(until);
    this.#busyMs = cursor.time - start;
  }

  #remainingMs(): number {
    const grainMs = this.#ran > 0 ? this.#busyMs / this.#ran : this.#launch.code.itemMs * this.#grainItems;
    return grainMs * (this.#cursor.grains - this.#ran);
  }

  #threads(): number {
    return threadingFor(this.#launch.threads).threads;
  }

  /** Hires what workers are due. Says whether the launch has any. */
  #share(): boolean {
    const isLong = (this.#ran === 0 || this.#busyMs > TRUSTED_MS) && this.#remainingMs() > START_MS.launch;
    if (hasWorkers() || isLong || unsharedMs > START_MS.total) this.#hire();
    return this.crew !== undefined;
  }

  #hire(): void {
    const { code } = this.#launch;
    const { heap } = code.executable;
    const threads = code.manifest.sanitized ? 0 : this.#threads();
    const unclaimed = this.#cursor.grains - (this.crew?.claimed ?? this.#ran);
    const wanted = Math.min(threads, unclaimed) - (this.role === 'works' ? 1 : 0);
    const poolSize = Math.max(threads, getThreading().threads) - (this.role === 'watches' ? 0 : 1);
    for (let hired = this.crew?.workers.length ?? 0; hired < wanted; hired++) {
      // A launch that must be stoppable gets one worker however many others have.
      const worker = hireWorker(hired === 0 && this.role === 'watches' ? MAX_THREADS : poolSize);
      const storage = worker && heap.tryAllocate(this.#threadBytes);
      if (!worker || !storage) return worker?.release();
      this.#blocks.push(storage);
      this.crew ??= new Crew(worker, code, this.#cursor, this.#ran, threads);
      this.crew.add(worker, this.#privateArea(storage.address), this.#localArea(storage.address));
    }
  }

  #privateArea(storage: number): number {
    return storage + GUARD_BYTES;
  }

  #localArea(storage: number): number {
    return storage + 2 * GUARD_BYTES + this.#privateBytes;
  }

  #trap(cause: string): void {
    const { manifest, executable } = this.#launch.code;
    const report = manifest.sanitized && executable.heap.words[(this.#cursor.launch + LAUNCH.report) / 4];
    let reason = /call stack|recursion/i.test(cause) ? 'its stack overflowed' : cause.replace(/^\w*Error: /, '');
    if (report) reason = formatRecords(executable.heap, report);
    this.stop(createError('CL_OUT_OF_RESOURCES', `the kernel ${manifest.name} failed: ${reason}`));
  }

  #finish(): void {
    const { code } = this.#launch;
    const { heap, print } = code.executable;
    // A coarse clock may not have moved.
    if (this.#busyMs > 0 && !this.failure) code.measure(this.#busyMs / (this.#ran * this.#grainItems));
    this.crew?.workers.forEach((worker) => worker.release());
    try {
      const text = this.#output && formatRecords(heap, this.#output);
      if (text) print(text);
    } catch (error) {
      this.failure ??= { reason: error };
    }
    for (const block of this.#blocks) heap.free(block);
  }
}
