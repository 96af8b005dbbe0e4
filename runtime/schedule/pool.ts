// The workers of this process, shared by all contexts. A launch hires idle ones, and offers each a part in it through
// shared memory; an offer that was not taken by the end is withdrawn, so no launch waits for a worker to start or wake.
import { messageOf } from '../error.ts';
import { finalizers } from '../memory/heap.ts';
import { MAX_THREADS, type Thread, giveUpThreads, startThread } from './host.ts';
import { type Message, RECORD, workerSource } from './worker.ts';

export type Shipment = Extract<Message, { executable: number }>;

/** Each worker is at the index of its record. */
const workers: PoolWorker[] = [];
let controlWords: Int32Array | undefined;
let tickets = 0;

export class PoolWorker {
  readonly control = (controlWords ??= new Int32Array(new SharedArrayBuffer(MAX_THREADS * RECORD.size * 4)));
  readonly record: number;
  hired = false;
  /** Why the thread ended, once it has. */
  ending?: string;
  readonly #thread: Thread;
  readonly #executables = new Set<number>();
  #isRetired = false;
  /** When a terminated thread is sure to have stopped. */
  #stoppedBy?: number;

  constructor(index: number) {
    this.record = index * RECORD.size;
    this.control.fill(0, this.record, this.record + RECORD.size);
    this.#thread = startThread(workerSource(), (reason) => this.#end(reason));
    this.#post({ control: this.control, record: this.record });
  }

  get state(): number {
    return Atomics.load(this.control, this.record + RECORD.state);
  }

  get hasStarted(): boolean {
    return Atomics.load(this.control, this.record + RECORD.started) === 1;
  }

  get isGone(): boolean {
    return this.ending !== undefined || (this.#stoppedBy !== undefined && performance.now() > this.#stoppedBy);
  }

  get isAvailable(): boolean {
    return !this.hired && this.ending === undefined && this.#stoppedBy === undefined;
  }

  /** What went wrong while it ran groups, if anything did. */
  get fault(): string | undefined {
    const { state, control, record } = this;
    if (state === RECORD.running && this.ending) return `its worker died: ${this.ending}`;
    if (state !== RECORD.failed) return undefined;
    const text = control.subarray(record + RECORD.fault, record + RECORD.size);
    return String.fromCharCode(...text.subarray(0, text.indexOf(0)));
  }

  offer(shipment: Shipment, job: number, privateArea: number, localArea: number): void {
    const { control, record } = this;
    if (!this.#executables.has(shipment.executable)) {
      this.#executables.add(shipment.executable);
      this.#post(shipment);
    }
    control[record + RECORD.job] = job;
    control[record + RECORD.privateArea] = privateArea;
    control[record + RECORD.localArea] = localArea;
    // Each offer has its own ticket, so a worker that saw an earlier one cannot take this one unprepared.
    tickets = (tickets % 2 ** 30) + 1;
    Atomics.store(control, record + RECORD.state, tickets);
    this.#ring();
  }

  /** Takes back an offer that is still open. Says whether the worker is out of the launch. */
  withdraw(): boolean {
    let { state } = this;
    if (state > 0) state = Atomics.compareExchange(this.control, this.record + RECORD.state, state, RECORD.idle);
    return state !== RECORD.running || this.isGone;
  }

  release(): void {
    this.hired = false;
    if (this.#isRetired) this.terminate();
  }

  terminate(): void {
    if (this.#stoppedBy) return;
    this.#thread.worker.terminate();
    this.#stoppedBy = performance.now() + this.#thread.stopMs;
  }

  /** Says whether the worker had the executable. */
  forget(executable: number): boolean {
    if (this.#executables.has(executable)) this.#post({ forget: executable });
    return this.#executables.delete(executable);
  }

  /** Ends the worker as soon as it is not hired. */
  retire(): void {
    this.#isRetired = true;
    if (!this.hired) this.release();
  }

  #post(message: Message): void {
    // Counted first: a worker that received more messages than the count says would stop serving.
    Atomics.add(this.control, this.record + RECORD.posted, 1);
    this.#thread.worker.postMessage(message);
    this.#ring();
  }

  #ring(): void {
    Atomics.add(this.control, this.record + RECORD.bell, 1);
    Atomics.notify(this.control, this.record + RECORD.bell);
  }

  #end(reason: string): void {
    if (this.ending !== undefined) return;
    if (!this.hasStarted && this.#stoppedBy === undefined) giveUpThreads(reason);
    this.ending = reason;
  }
}

/** An idle worker, or a new one while the pool has fewer than `poolSize`. */
export function hireWorker(poolSize: number): PoolWorker | undefined {
  const worker = workers.find((candidate) => candidate.isAvailable) ?? addWorker(poolSize);
  if (worker) worker.hired = true;
  return worker;
}

function addWorker(poolSize: number): PoolWorker | undefined {
  if (workers.filter((worker) => worker.hired).length >= poolSize) return undefined;
  const vacancy = workers.findIndex((worker) => worker.isGone && !worker.hired);
  const index = vacancy < 0 ? workers.length : vacancy;
  if (index === MAX_THREADS) return undefined;
  try {
    return (workers[index] = new PoolWorker(index));
  } catch (error) {
    giveUpThreads(messageOf(error));
    return undefined;
  }
}

export function hasWorkers(): boolean {
  return workers.length > 0;
}

export function forgetExecutable({ executable, memory }: Shipment): void {
  if (workers.filter((worker) => worker.forget(executable)).length === 0) return;
  // A worker makes too little garbage to collect any, so its dropped instances would keep a dead memory for ever.
  finalizers?.unregister(memory);
  finalizers?.register(memory, retireWorkers, memory);
}

function retireWorkers(): void {
  for (const worker of workers) worker.retire();
}
