// What makes commands advance. There is no thread for it: a blocking call runs them until what it waits for has
// ended, a status query runs them for a moment, and between calls the event loop runs them a slice at a time.
import { createError, fail } from '../error.ts';
import { hasSeparateRequests } from '../../host.ts';
import { SLICE_MS, nextTurn, now, sliceEnd, startSlice } from '../../schedule/slices.ts';
import { sleepOn } from '../../schedule/team.ts';
import { CL_COMMAND_USER, CL_COMPLETE } from '../constants/commands.ts';
import type { WaitOptions } from '../types.ts';
import { Command, type Event } from './event.ts';
import { callBack } from './handle.ts';
import type { Queue } from './queue.ts';

/** `waiting` means that only workers have something to do. */
type Activity = 'working' | 'waiting' | 'idle';

/** The queues that have a command to run. They enter and leave by themselves. */
export const busyQueues: Queue[] = [];

/** One for each wait that has a signal or wants to hear of progress. It is called after each slice. */
const observers = new Set<() => void>();

const POLL_MS = 0.5;
const SLEEP_MS = 1;

/** Gives each busy queue one command, or its part of the time until `until`. */
function step(until: number): Activity {
  const isWatched = observers.size > 0;
  if (busyQueues.length === 1) return activityOf(busyQueues[0].advance(until, isWatched));
  const queues = [...busyQueues];
  // The caller can work for only one sub-device at a time. The others run beside it on their own threads.
  queues.forEach((queue, index) => {
    const isFree = queues.findIndex(({ device }) => device.sharesThreadsWith(queue.device)) === index;
    if (index > 0 && isFree) queue.delegate();
  });
  const start = now();
  const share = (until - start) / queues.length;
  const states = queues.map((queue, index) => activityOf(queue.advance(start + share * (index + 1), isWatched)));
  return (['working', 'waiting'] as const).find((state) => states.includes(state)) ?? 'idle';
}

function activityOf(state: Activity | 'done'): Activity {
  return state === 'done' ? 'working' : state;
}

function runUntil(until: number, isDone: () => boolean): Activity {
  let activity = step(until);
  while (activity === 'working' && !isDone() && now() < until) activity = step(until);
  return activity;
}

let pumps = 0;
/** Ends the pump's wait for workers, because there is new work. */
let interrupt: (() => void) | undefined;

/** Lets the event loop run what is ready. */
export function wake(): void {
  interrupt?.();
  // The timer of another request may be dropped with it.
  if (busyQueues.length > 0 && (pumps === 0 || hasSeparateRequests())) void pump();
}

async function pump(): Promise<void> {
  pumps++;
  for (let activity: Activity = 'working'; busyQueues.length > 0;) {
    await (activity === 'waiting' ? newsFromWorkers() : nextTurn());
    startSlice();
    activity = runUntil(sliceEnd, () => false);
    observers.forEach(callBack);
  }
  pumps--;
}

function newsFromWorkers(): Promise<void> {
  return new Promise((resolve) => {
    interrupt = resolve;
    for (const { job } of busyQueues) void job?.team?.news().then(resolve);
  });
}

export function flush(queue: Queue): void {
  queue.flush();
  wake();
}

/** Runs commands for a moment, so that a loop that polls comes to an end. */
export function poll(queue: Queue | undefined, isDone: () => boolean): void {
  queue?.flush();
  runUntil(now() + POLL_MS, isDone);
  wake();
}

/** Blocks until no command is ready, for a caller that will not let the event loop turn. Not for callbacks. */
export function runAllReady(): void {
  while (busyQueues.length > 0) {
    if (step(now() + SLICE_MS) === 'waiting') sleepOn(busyQueues[0]?.job?.team, SLEEP_MS);
  }
}

function flushQueuesOf(events: readonly Event[]): void {
  for (const event of events) if (event instanceof Command) event.queue.flush();
}

/** Blocks until the events have ended, well or badly. */
export function waitFor(events: readonly Event[]): void {
  flushQueuesOf(events);
  for (const event of events) {
    while (!event.hasEnded) {
      const activity = step(now() + SLICE_MS);
      if (activity === 'waiting') awaitWorkers(event);
      if (activity === 'idle' && !event.hasEnded) refuseToHang(event);
    }
  }
  wake();
}

function awaitWorkers(event: Event): void {
  // No signal can reach a caller that blocks, and while it does a page's workers cannot start.
  for (const awaited of unfinished([event])) {
    if (awaited instanceof Command && awaited.job?.role === 'watches') awaited.job.assign('stands in');
  }
  sleepOn(busyQueues[0]?.job?.team, SLEEP_MS);
}

function refuseToHang(event: Event): never {
  const cause = unfinished([event]).some(({ type }) => type === CL_COMMAND_USER)
    ? 'a user event that only this thread could set: set it first, or use the promise form'
    : 'the command that it was made from';
  fail('CL_INVALID_OPERATION', `this blocking call would never return, since it waits for ${cause}`);
}

/** The events, and all that they wait for, as far as they have not ended. */
function unfinished(events: readonly Event[]): Event[] {
  const found = new Set(events);
  for (const event of found) {
    if (event instanceof Command) for (const other of [...event.waitList, ...event.predecessors]) found.add(other);
  }
  return [...found].filter(({ hasEnded }) => !hasEnded);
}

function allEnded(events: readonly Event[]): Promise<unknown> {
  return Promise.all(events.map((event) => new Promise<void>((resolve) => event.listen(CL_COMPLETE, resolve))));
}

/** Resolves when the events have ended, well or badly. */
export async function waitForAsync(events: readonly Event[], options?: WaitOptions | null): Promise<void> {
  const { signal, onProgress } = options ?? {};
  const watched = (signal || onProgress ? unfinished(events) : []).filter((event) => event instanceof Command);
  const kernels = watched.filter(({ action }) => typeof action === 'object');
  const report = (): void => {
    const done = kernels.reduce((sum, { hasEnded, job }) => sum + (hasEnded ? 1 : (job?.progress ?? 0)), 0);
    if (done < kernels.length && !signal?.aborted) onProgress?.(done / kernels.length);
  };
  const { aborted, forget } = abortOn(signal, watched);
  flushQueuesOf(events);
  const isDone = (): boolean => events.every(({ hasEnded }) => hasEnded);
  if (signal || onProgress) observers.add(report);
  if (!isDone() && now() < sliceEnd) runUntil(sliceEnd, isDone);
  wake();
  if (!isDone()) await Promise.race([allEnded(events), ...aborted]);
  observers.delete(report);
  forget();
  signal?.throwIfAborted();
  onProgress?.(1);
}

/** Cancels the commands at the signal. The promise, if any, resolves when their kernels have stopped. */
function abortOn(
  signal: AbortSignal | undefined,
  commands: Command[],
): { aborted: Promise<unknown>[]; forget(): void } {
  if (!signal) return { aborted: [], forget: () => undefined };
  let onAbort: () => void;
  const aborted = new Promise((resolve) => {
    onAbort = () => {
      const error = createError('CL_OUT_OF_RESOURCES', 'the command was aborted', { cause: signal.reason });
      for (const command of commands) command.cancel(error);
      resolve(allEnded(commands.filter(({ job }) => job)));
    };
    if (signal.aborted) onAbort();
    else signal.addEventListener('abort', onAbort);
  });
  for (const command of signal.aborted ? [] : commands) {
    command.isIsolated = true;
    command.job?.assign('watches');
  }
  return { aborted: [aborted], forget: () => signal.removeEventListener('abort', onAbort) };
}
