// One launch, from its block in kernel memory to its last group. It is driven from outside, a slice of time at once,
// so the same code serves blocking calls and promises. It starts on the caller alone, and hires workers as soon as
// what is left, by the kernel's last speed or by the chunks so far, takes longer than sharing it does.
import { CLError, createError } from '../error.ts';
import { GUARD_BYTES, LAUNCH, MAX_ALIGNMENT, alignUp, privateAreaBytes } from '../format/launch.ts';
import { PRINTF } from '../format/printf.ts';
import type { Block } from '../memory/allocator.ts';
import type { KernelCode } from '../program/executable.ts';
import { PRINTF_BUFFER_BYTES, formatRecords, openPrintfBuffer } from '../program/printf.ts';
import { shared } from '../shared.ts';
import { hireWorker } from './pool.ts';
import { MAX_THREADS, usableProcessors } from './processors.ts';
import { type NDRange, type Triple, groupSize, groupSpan, volume } from './range.ts';
import { SLICE_MS, addUnseenTime, now, unseenMs } from './slices.ts';
import { Team } from './team.ts';
import { getThreading, threadingFor } from './threads.ts';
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
const LONG_LAUNCH_MS = 30;
const MAX_UNSHARED_MS = 8;
/** The first call of a kernel includes compiling it, so a shorter time than this says little about the rest. */
const TRUSTED_MS = 1;
const FIRST_CHUNK_MS = 0.05;
/** The arguments may have made the kernel much slower than it was, so the first chunk is a small part of the whole. */
const MIN_FIRST_CHUNKS = 16;
/** Threads beyond the number of processors gain nothing, so a launch gets only one for each stretch this long. */
const SURPLUS_THREAD_MS = 4;
/** A kernel may be any number of times slower than its cost says. Where no clock tells, this bounds a slice. */
const MIN_UNTIMED_SLICES = 32;
const MAX_GRAINS = 2 ** 30;

/** Time spent alone on work that was worth sharing. */
let unsharedMs = 0;
/** Whether the clock was seen to stand and then move within one slice. It is then only coarse, as in browsers. */
let isClockCoarse = false;

export class Job {
  /** Why the launch failed or was stopped. */
  failure?: { readonly reason: unknown };
  team?: Team;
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
    const local = groupSize(code, range, heap.capacity);
    const counts: Triple = [
      Math.ceil(range.global[0] / local[0]),
      Math.ceil(range.global[1] / local[1]),
      Math.ceil(range.global[2] / local[2]),
    ];
    const [firstGroup, endGroup] = groupSpan(range, local, volume(counts));
    const groups = endGroup - firstGroup;
    const grain = Math.ceil(groups / MAX_GRAINS) || 1;
    const grains = Math.ceil(groups / grain);
    const localBytes = alignUp(code.localBytes(block), MAX_ALIGNMENT);
    const blockBytes = alignUp(block.byteLength, MAX_ALIGNMENT);
    this.#launch = launch;
    this.#grainItems = (volume(range.global) / volume(counts)) * grain;
    this.#privateBytes = alignUp(privateAreaBytes(manifest, volume(local)), MAX_ALIGNMENT);
    this.#threadBytes = this.#privateBytes + localBytes + 3 * GUARD_BYTES;

    const storage = heap.allocate(
      blockBytes + this.#threadBytes + (manifest.prints ? PRINTF.records + PRINTF_BUFFER_BYTES : 0),
      `private and local memory of ${manifest.name}`,
      'CL_OUT_OF_RESOURCES',
    );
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
      entry: executable.entryPoints[code.index],
      launch: address,
      privateArea: this.#privateArea(address + blockBytes),
      localArea: this.#localArea(address + blockBytes),
      groupsX: counts[0],
      groupsY: counts[1],
      firstGroup,
      groups,
      grains,
      grain,
      threads: 1,
      chunk: Math.ceil(Math.min(FIRST_CHUNK_MS / (code.itemMs * this.#grainItems), grains / MIN_FIRST_CHUNKS)) || 1,
      time: 0,
    };
  }

  /** The part of the groups that has run, from 0 to 1. */
  get progress(): number {
    return (this.team?.finished ?? this.#ran) / this.#cursor.grains || 0;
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
    this.team?.stop();
  }

  /**
   * Runs at least one chunk if the caller has any, and more until the given time of `now()`. If a signal or a report of
   * progress depends on it, that time comes even where the clock stands still. Not to be called after `done`.
   */
  advance(until: number, isWatched: boolean): JobState {
    // Workers that were busy at first may be free by now, and the launch may have proved long enough for more.
    if (this.team && this.team.claimed < this.#cursor.grains) this.#hire();
    const works = this.#callerWorks();
    try {
      if (works && !this.failure) this.#work(until, isWatched);
    } catch (error) {
      if (error instanceof CLError) this.stop(error);
      else this.#trap(`${error}${/:0x\w+|$/.exec(Object(error).stack)}`);
    }
    const { team } = this;
    const isClaimed = this.failure !== undefined || (team?.claimed ?? this.#ran) >= this.#cursor.grains;
    const hasLeft = isClaimed && (team?.hasLeft() ?? true);
    const fault = team?.fault;
    if (fault) this.#trap(fault);
    if (!hasLeft) return works && !isClaimed ? 'working' : 'waiting';
    this.#finish();
    return 'done';
  }

  #callerWorks(): boolean {
    if (this.role === 'works' || !this.team) return true;
    const present = this.team.workers.filter((worker) => !worker.isGone);
    if (this.role === 'watches') return present.length === 0;
    return present.filter((worker) => worker.hasStarted).length < this.#cursor.threads;
  }

  #work(until: number, isWatched: boolean): void {
    const cursor = this.#cursor;
    let hasStood = false;
    cursor.time = performance.now();
    do {
      const isWorthSharing = !this.team && this.isWorthSharing;
      if (isWorthSharing) this.#share();
      const before = cursor.time;
      const count = this.team ? this.team.work() : Math.min(cursor.chunk, cursor.grains - this.#ran);
      if (count === 0) return;
      if (!this.team) runChunk(cursor, this.#ran, count);
      const elapsed = cursor.time - before;
      this.#ran += count;
      this.#busyMs += elapsed;
      if (isWorthSharing) unsharedMs += elapsed;
      if (elapsed === 0) hasStood = true;
      else isClockCoarse ||= hasStood;
      if (isWatched && elapsed === 0 && !isClockCoarse) this.#estimateTime(count);
    } while (cursor.time + unseenMs <= until);
  }

  /** Stands in for a clock that did not move during a chunk, so that chunks stay short and the slice ends. */
  #estimateTime(count: number): void {
    const cursor = this.#cursor;
    const estimate = this.#launch.code.itemMs * this.#grainItems;
    const grainMs = Math.max(estimate, (MIN_UNTIMED_SLICES * SLICE_MS) / cursor.grains);
    addUnseenTime(count * grainMs);
    cursor.chunk = Math.min(cursor.chunk, Math.ceil(SLICE_MS / grainMs / 4));
  }

  #remainingMs(): number {
    const grainMs = this.#ran > 0 ? this.#busyMs / this.#ran : this.#launch.code.itemMs * this.#grainItems;
    return grainMs * (this.#cursor.grains - this.#ran);
  }

  #threads(): number {
    return threadingFor(this.#launch.threads).threads;
  }

  /** Hires workers if there are any, or if starting them will pay. */
  #share(): void {
    const isLong = (this.#ran === 0 || this.#busyMs > TRUSTED_MS) && this.#remainingMs() > LONG_LAUNCH_MS;
    if (shared.workers.length > 0 || isLong || unsharedMs > MAX_UNSHARED_MS) this.#hire();
  }

  /** Hires the workers that are still due, as far as the pool has them and memory has areas for them. */
  #hire(): void {
    const { executable, manifest, index } = this.#launch.code;
    const { heap, instantiation } = executable;
    const cursor = this.#cursor;
    const threads = this.#threads();
    if (manifest.sanitized || !instantiation || (threads === 1 && this.role === 'works')) return;
    const lengthMs = this.#remainingMs() + (this.team ? now() - this.team.startedAt : 0);
    cursor.threads = Math.min(threads, Math.max(usableProcessors().threads, Math.floor(lengthMs / SURPLUS_THREAD_MS)));
    const unfinished = cursor.grains - (this.team?.finished ?? this.#ran);
    const wanted = Math.min(cursor.threads, unfinished) - (this.role === 'works' ? 1 : 0);
    const poolSize = Math.max(threads, getThreading().threads) - (this.role === 'watches' ? 0 : 1);
    for (let count = this.team?.workers.length ?? 0; count < wanted; count++) {
      const storage = heap.tryAllocate(this.#threadBytes);
      if (!storage) return;
      // A launch that must be stoppable gets one worker however many others have.
      const worker = hireWorker(count === 0 && this.role === 'watches' ? MAX_THREADS : poolSize);
      if (!worker) return heap.free(storage);
      this.#blocks.push(storage);
      this.team ??= new Team(worker, instantiation, index, cursor, this.#ran);
      this.team.add(worker, this.#privateArea(storage.address), this.#localArea(storage.address));
    }
  }

  #privateArea(storage: number): number {
    return storage + GUARD_BYTES;
  }

  #localArea(storage: number): number {
    return storage + 2 * GUARD_BYTES + this.#privateBytes;
  }

  /** The text of an error, and after a colon the offset of the wasm code at the top of its stack, if the engine gives that. */
  #trap(fault: string): void {
    const [cause, offset] = fault.split(/:(?=0x)/);
    const { manifest, executable } = this.#launch.code;
    let reason = /call stack|recursion/i.test(cause) ? 'its stack overflowed' : cause.replace(/^\w*Error: /, '');
    const place = executable.lines?.findLast(([start]) => start <= +offset)?.[1];
    if (place) reason += ` at ${place}`;
    if (!manifest.sanitized && /^Runtime/.test(cause)) reason += '; try --sanitize';
    const report = manifest.sanitized && executable.heap.words[(this.#cursor.launch + LAUNCH.report) / 4];
    if (report) reason = formatRecords(executable.heap, report);
    this.stop(createError('CL_OUT_OF_RESOURCES', `the kernel ${manifest.name} failed: ${reason}`));
  }

  #finish(): void {
    const { code } = this.#launch;
    const { heap, print } = code.executable;
    // A coarse clock may not have moved.
    if (this.#busyMs > 0 && !this.failure) code.measure(this.#busyMs / (this.#ran * this.#grainItems));
    this.team?.workers.forEach((worker) => worker.release());
    try {
      const text = this.#output && formatRecords(heap, this.#output);
      if (text) print(text);
    } catch (error) {
      this.failure ??= { reason: error };
    }
    for (const block of this.#blocks) heap.free(block);
  }
}
