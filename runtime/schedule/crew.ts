// The workers of one launch, and the counter from which they and the caller claim its groups.
/// <reference lib="es2024.sharedmemory" />
import type { KernelCode } from '../program/executable.ts';
import type { PoolWorker } from './pool.ts';
import { type Cursor, RECORD, type SharedField, claimChunks, runChunk } from './worker.ts';

/** The last chunks of other threads end within this time, as a rule, and sleeping would take longer. */
const SPIN_MS = 0.2;
/** A worker that has not left a stopped launch by then is in a group that may never end. */
const GRACE_MS = 50;
/** How often a caller that waits on the event loop looks at the launch, to report its progress. */
const WATCH_MS = 10;

/** `Atomics.wait` throws on a page's main thread. */
let maySleep = true;

export class Crew {
  readonly workers: PoolWorker[] = [];
  readonly #code: KernelCode;
  readonly #cursor: Cursor;
  readonly #control: Int32Array;
  readonly #job: number;
  #stoppedAt?: number;

  /** Describes the launch in the record of `first`, which must then be added. The caller has run `done` grains. */
  constructor(first: PoolWorker, code: KernelCode, cursor: Cursor, done: number, threads: number) {
    const { control, record } = first;
    this.#code = code;
    this.#cursor = cursor;
    this.#control = control;
    this.#job = record;
    control[record + RECORD.next] = done;
    control[record + RECORD.finished] = done;
    control[record + RECORD.executable] = code.executable.shipment.executable;
    control[record + RECORD.kernel] = code.index;
    control[record + RECORD.threads] = threads;
    let field: SharedField;
    for (field in RECORD.cursor) control[record + RECORD.cursor[field]] = cursor[field];
  }

  get claimed(): number {
    return Atomics.load(this.#control, this.#job + RECORD.next);
  }

  get finished(): number {
    return Atomics.load(this.#control, this.#job + RECORD.finished);
  }

  get fault(): string | undefined {
    return this.workers.find((worker) => worker.fault)?.fault;
  }

  add(worker: PoolWorker, privateArea: number, localArea: number): void {
    this.workers.push(worker);
    worker.offer(this.#code.executable.shipment, this.#job, privateArea, localArea);
  }

  /** The caller's part. Gives the number of grains that it ran. */
  work(until: number): number {
    return claimChunks(this.#cursor, this.#control, this.#job, until, RECORD, runChunk);
  }

  /** Leaves the unclaimed groups undone. */
  stop(): void {
    this.#stoppedAt ??= performance.now();
    Atomics.store(this.#control, this.#job + RECORD.next, this.#cursor.grains);
  }

  /** Once all groups are claimed: whether every worker has left, or does so within a moment. */
  hasLeft(): boolean {
    const tired = this.#cursor.time + SPIN_MS;
    for (const worker of this.workers) {
      while (!worker.withdraw()) {
        if (performance.now() < tired) continue;
        if (performance.now() > (this.#stoppedAt ?? Infinity) + GRACE_MS) this.#terminateStragglers();
        return false;
      }
    }
    return true;
  }

  /** Blocks until a worker leaves, for `ms` at most. Where blocking is forbidden it returns at once. */
  sleep(ms: number): void {
    const worker = this.workers.find(({ state }) => state === RECORD.running);
    try {
      if (worker && maySleep) Atomics.wait(this.#control, worker.record + RECORD.state, RECORD.running, ms);
    } catch {
      maySleep = false;
    }
  }

  /** Resolves when a worker leaves, or after a short while. The timer also keeps the process alive. */
  async news(): Promise<void> {
    const worker = this.workers.find(({ state, isGone }) => !isGone && (state > 0 || state === RECORD.running));
    const state = worker?.state;
    if (!worker || !state) return;
    let timer: ReturnType<typeof setTimeout> | undefined;
    await new Promise((resolve) => {
      const wait = Atomics.waitAsync?.(this.#control, worker.record + RECORD.state, state, WATCH_MS);
      timer = setTimeout(resolve, wait ? WATCH_MS : 1);
      if (wait) void Promise.resolve(wait.value).then(resolve);
    });
    clearTimeout(timer);
  }

  #terminateStragglers(): void {
    for (const worker of this.workers) if (!worker.withdraw()) worker.terminate();
  }
}
