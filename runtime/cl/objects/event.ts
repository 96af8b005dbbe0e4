// Events and commands: the nodes of a graph whose edges say what must end before what may start.
import type { CLError } from '../error.ts';
import type { Launch, Run } from '../../schedule/job.ts';
import { CL_COMPLETE, CL_QUEUED, CL_SUBMITTED } from '../constants/commands.ts';
import type { Context } from './context.ts';
import { Handle, callBack } from './handle.ts';
import type { Queue } from './queue.ts';

/** Shared by a failed event and all that failed because they waited for it. */
export interface Failure {
  readonly error: CLError;
  /** Whether the application has been told. If not, the queue's next blocking call throws the error. */
  isKnown: boolean;
}

/** The device's clock and the host's, in nanoseconds. */
export const timestamp = (ms = performance.now()): number => Math.round(ms * 1e6);

export class Event extends Handle {
  static readonly noun = 'an event';
  static readonly error = 'CL_INVALID_EVENT';
  readonly kind = 'event';
  readonly context: Context;
  /** A `CL_COMMAND_` constant. */
  readonly type: number;
  /** Falls from `CL_QUEUED` to `CL_COMPLETE`, or below it on failure. */
  status: number = CL_SUBMITTED;
  failure?: Failure;
  /** Where the queue profiles: when each status was reached, indexed by it. */
  times?: number[];
  /** When a kernel that enqueued others had itself ended, in milliseconds. */
  parentEnd?: number;
  #dependents?: Command[];
  #listeners?: { status: number; listener: () => void }[];

  constructor(context: Context, type: number) {
    super();
    this.context = context;
    this.type = type;
  }

  get hasEnded(): boolean {
    return this.status <= CL_COMPLETE;
  }

  addDependent(command: Command): void {
    (this.#dependents ??= []).push(command);
  }

  /** Calls the listener once the status is this one or a later one. */
  listen(status: number, listener: () => void): void {
    if (this.status <= status) callBack(listener);
    else (this.#listeners ??= []).push({ status, listener });
  }

  setStatus(status: number): void {
    this.status = status;
    if (this.times && status >= CL_COMPLETE) this.times[status] = timestamp();
    if (this.hasEnded) {
      this.#dependents?.forEach((command) => command.unblock());
      this.#dependents = undefined;
    }
    const listeners = this.#listeners;
    this.#listeners = undefined;
    listeners?.sort((a, b) => b.status - a.status).forEach((entry) => this.listen(entry.status, entry.listener));
  }
}

/** What a command does: nothing, a piece of the host's work, or a kernel. */
export type Action = undefined | (() => void) | (Launch & { readonly defaultQueue: number });

const NONE: readonly never[] = [];

export class Command extends Event {
  readonly queue: Queue;
  action: Action;
  /** The events of its wait list, whose failure is also its own. */
  waitList: readonly Event[];
  /** The commands that it follows in its queue. */
  predecessors: readonly Command[];
  /** The next in its queue's list of commands that are ready. */
  next?: Command;
  job?: Run;
  /** Whether someone may want to stop it, so that its kernel runs on workers alone. */
  isIsolated = false;
  #held: readonly Handle[];
  /** Events that have not ended, and one more until the command is flushed. */
  #blockers = 1;

  constructor(queue: Queue, type: number, action: Action, waitList: readonly Event[], held: readonly Handle[]) {
    super(queue.context, type);
    this.queue = queue.hold();
    this.action = action;
    this.waitList = waitList;
    this.predecessors = NONE;
    this.#held = held;
    for (const object of held) object.hold();
    if (queue.isProfiling) this.times = [];
    this.setStatus(CL_QUEUED);
    this.#blockOn(waitList);
  }

  follow(predecessors: readonly Command[]): void {
    this.predecessors = predecessors;
    this.#blockOn(predecessors);
  }

  unblock(): void {
    if (--this.#blockers === 0) this.queue.makeReady(this);
  }

  /** Makes it fail in place of running, or as soon as its kernel has stopped. */
  cancel(error: CLError): void {
    if (this.hasEnded) return;
    this.failure ??= { error, isKnown: true };
    this.job?.stop(error);
  }

  /** Lets go of all that it refers to, so that an event that is kept does not keep the commands before it. */
  end(status: number): void {
    const held = this.#held;
    this.#held = this.waitList = this.predecessors = NONE;
    this.action = this.job = this.next = undefined;
    this.setStatus(status);
    for (const object of held) object.drop();
    this.queue.drop();
  }

  #blockOn(events: readonly Event[]): void {
    for (const event of events) {
      if (event.hasEnded) continue;
      this.#blockers++;
      event.addDependent(this);
    }
  }
}
