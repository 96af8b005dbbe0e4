// The code that runs groups, on the caller and on workers alike, and the words of shared memory by which they agree.
//
// A worker's script is the text of the three functions here, so there is no file for a bundler to lose. For that text
// to stand alone after any minifier, they use nothing but their parameters and globals, name no inner function (which
// `keepNames` would wrap in a helper), and keep to syntax that needs no helper when it is lowered.
import type { EntryPoint } from '../format/launch.ts';

/**
 * Each worker has a record of 32-bit words in the control buffer, outside the reach of kernels. Its first part is the
 * worker's own. The second describes a shared launch, and is used in the record of the first worker hired for it.
 */
export const RECORD = {
  /** One of the three states below, or the positive ticket of an offer that the worker may take. */
  state: 0,
  /** Raised after each change that the worker should see. It sleeps on this word. */
  bell: 1,
  /** How many messages were posted to the worker, which leaves its loop to receive them. */
  posted: 2,
  started: 3,
  /** Where the record of the offered launch starts. */
  job: 4,
  privateArea: 5,
  localArea: 6,

  /** The first unclaimed grain, and the number finished. These two have a cache line to themselves. */
  next: 32,
  finished: 33,
  executable: 64,
  kernel: 65,
  /** The `fields` of the caller's `Cursor` that each worker starts from, as doubles. */
  cursor: 66,
  fields: ['launch', 'groupsX', 'groupsY', 'firstGroup', 'groups', 'grains', 'grain', 'threads', 'chunk'],

  /** Why the worker failed, as character codes up to a zero. */
  fault: 96,
  size: 256,

  idle: 0,
  running: -1,
  failed: -2,
} as const;

type Layout = typeof RECORD;

/** One thread's view of a launch. */
export interface Cursor {
  readonly entry: EntryPoint;
  readonly launch: number;
  readonly privateArea: number;
  readonly localArea: number;
  readonly groupsX: number;
  readonly groupsY: number;
  /** The groups to run, in the order in which x counts fastest. */
  readonly firstGroup: number;
  readonly groups: number;
  /** Groups are claimed in grains, so that a 32-bit counter serves any range. All but huge ones have grains of 1. */
  readonly grains: number;
  readonly grain: number;
  /** How many threads share the launch. */
  threads: number;
  /** How many grains this thread runs in about a tenth of a millisecond. */
  chunk: number;
  /** When the last chunk ended. */
  time: number;
}

export type Message =
  | { readonly control: Int32Array; readonly record: number; readonly spinMs: number }
  | { readonly forget: number }
  | Instantiation;

/** What a worker needs to make its own instance of an executable. */
export interface Instantiation {
  readonly executable: number;
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly kernels: readonly string[];
}

interface Port {
  onmessage: (event: { data: Message }) => void;
}

/**
 * Runs grains in one call, and sizes the next call by the time it took. Calls are short because engines swap in
 * optimised code only between them, and because no thread should be left alone with a long one at the end.
 */
export function runChunk(cursor: Cursor, first: number, count: number): void {
  const chunkMs = 0.1;
  const group = cursor.firstGroup + first * cursor.grain;
  const groups = Math.min(count * cursor.grain, cursor.groups - first * cursor.grain);
  const row = Math.floor(group / cursor.groupsX);
  const z = Math.floor(row / cursor.groupsY);
  const x = group - row * cursor.groupsX;
  cursor.entry(cursor.launch, cursor.privateArea, cursor.localArea, x, row - z * cursor.groupsY, z, groups);
  const now = performance.now();
  const fitting = Math.min((count * chunkMs) / (now - cursor.time), cursor.chunk * 4, 0x40000000 / cursor.grain);
  cursor.chunk = Math.ceil(fitting);
  cursor.time = now;
}

/** Claims and runs one chunk of a shared launch. Gives the grains that it ran, which is 0 once none is left. */
export function claimChunk(cursor: Cursor, control: Int32Array, job: number, at: Layout, run: typeof runChunk): number {
  for (;;) {
    const first = Atomics.load(control, job + at.next);
    const left = cursor.grains - first;
    if (left <= 0) return 0;
    // Chunks shrink towards the end, so that the threads finish together, but not to where claiming them costs more.
    const share = Math.max(left / (2 * cursor.threads), cursor.chunk / 32);
    const count = Math.min(Math.ceil(share), cursor.chunk, left);
    if (Atomics.compareExchange(control, job + at.next, first, first + count) !== first) continue;
    run(cursor, first, count);
    Atomics.add(control, job + at.finished, count);
    return count;
  }
}

/** A worker takes offers until a message is due. It may spin for a moment after each, then sleeps. */
function serve(port: Port, at: Layout, claim: typeof claimChunk, run: typeof runChunk): void {
  const programs = new Map<number, EntryPoint[] | Error>();
  let control: Int32Array;
  let doubles: Float64Array;
  let own = 0;
  let spinMs = 0;
  let received = 0;
  port.onmessage = (event) => {
    const message = event.data;
    received++;
    if ('control' in message) {
      control = message.control;
      doubles = new Float64Array(control.buffer);
      own = message.record;
      spinMs = message.spinMs;
      Atomics.store(control, own + at.started, 1);
    } else if ('forget' in message) {
      programs.delete(message.forget);
    } else {
      try {
        const entries = new WebAssembly.Instance(message.module, { env: { memory: message.memory } }).exports;
        programs.set(
          message.executable,
          message.kernels.map((name) => entries[name] as EntryPoint),
        );
      } catch (error) {
        programs.set(message.executable, error as Error);
      }
    }

    for (;;) {
      const bell = Atomics.load(control, own + at.bell);
      const ticket = Atomics.load(control, own + at.state);
      if (Atomics.load(control, own + at.posted) !== received) return;
      if (ticket <= 0 || Atomics.compareExchange(control, own + at.state, ticket, at.running) !== ticket) {
        const tired = performance.now() + spinMs;
        while (Atomics.load(control, own + at.bell) === bell && performance.now() < tired) continue;
        if (Atomics.load(control, own + at.bell) === bell) Atomics.wait(control, own + at.bell, bell);
        continue;
      }
      const job = control[own + at.job];
      let outcome: number = at.idle;
      try {
        const entries = programs.get(control[job + at.executable]);
        if (!Array.isArray(entries)) throw entries;
        const cursor: Record<string, unknown> = {
          entry: entries[control[job + at.kernel]],
          privateArea: control[own + at.privateArea],
          localArea: control[own + at.localArea],
          time: performance.now(),
        };
        let index = (job + at.cursor) / 2;
        for (const field of at.fields) cursor[field] = doubles[index++];
        while (claim(cursor as unknown as Cursor, control, job, at, run)) continue;
      } catch (error) {
        const text = `${error}${/:0x\w+|$/.exec(Object(error).stack)}`.slice(0, at.size - at.fault - 1);
        for (let index = 0; index <= text.length; index++) control[own + at.fault + index] = text.charCodeAt(index);
        // No range has more grains, so nobody claims another.
        Atomics.store(control, job + at.next, 0x7fffffff);
        outcome = at.failed;
      }
      Atomics.store(control, own + at.state, outcome);
      Atomics.notify(control, own + at.state);
    }
  };
}

/** The source of a function that takes a worker's port. */
export function workerSource(): string {
  return `(port) => (${serve})(port, ${JSON.stringify(RECORD)}, ${claimChunk}, ${runChunk})`;
}
