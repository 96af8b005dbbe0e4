// Events (chapter 5.11) and profiling (5.14).
import { createError, describe, fail } from '../error.ts';
import * as cl from '../constants/index.ts';
import { flush, poll, waitFor, waitForAsync, wake } from '../objects/dispatch.ts';
import { Command, Event, timestamp } from '../objects/event.ts';
import { expect } from '../objects/handle.ts';
import type { WaitOptions, cl_command_queue, cl_context, cl_event } from '../types.ts';
import { type Answer, type Queries, checkCallback, checkList, hex, query } from './arguments.ts';
import { expectContext } from './contexts.ts';
import { reportEvents } from './submit.ts';

/** The status, for the application, which then knows of any failure. */
function tellStatus(event: Event): number {
  if (event.failure && event.hasEnded) event.failure.isKnown = true;
  return event.status;
}

const EVENT_INFO = {
  [cl.CL_EVENT_COMMAND_QUEUE]: (event): cl_command_queue | null =>
    event instanceof Command ? event.queue.lend() : null,
  [cl.CL_EVENT_CONTEXT]: (event): cl_context => event.context.lend(),
  [cl.CL_EVENT_COMMAND_TYPE]: (event) => event.type,
  [cl.CL_EVENT_REFERENCE_COUNT]: (event) => event.references,
  [cl.CL_EVENT_COMMAND_EXECUTION_STATUS]: (event) => {
    if (!event.hasEnded) poll(event instanceof Command ? event.queue : undefined, () => event.hasEnded);
    return tellStatus(event);
  },
} satisfies Queries<Event>;

const timeOf = ({ times }: Event, status: number): number => times?.[status] ?? 0;

const PROFILING_INFO = {
  [cl.CL_PROFILING_COMMAND_QUEUED]: (event) => timeOf(event, cl.CL_QUEUED),
  [cl.CL_PROFILING_COMMAND_SUBMIT]: (event) => timeOf(event, cl.CL_SUBMITTED),
  [cl.CL_PROFILING_COMMAND_START]: (event) => timeOf(event, cl.CL_RUNNING),
  [cl.CL_PROFILING_COMMAND_END]: (event) =>
    event.parentEnd ? timestamp(event.parentEnd) : timeOf(event, cl.CL_COMPLETE),
  [cl.CL_PROFILING_COMMAND_COMPLETE]: (event) => timeOf(event, cl.CL_COMPLETE),
} satisfies Queries<Event>;

function expectEvent(event: cl_event): Event {
  return expect(Event, event, 'event');
}

function checkEventList(list: readonly cl_event[]): Event[] {
  const { context } = expect(Event, checkList(list, 'event_list')[0], 'event_list[0]');
  return Array.from(list, (event, index) => context.own(Event, event, `event_list[${index}]`));
}

/** Runs commands until the events have ended. Throws if one failed, or if only this thread could end it. */
export function clWaitForEvents(event_list: readonly cl_event[]): void {
  const events = checkEventList(event_list);
  waitFor(events);
  reportEvents(events);
}

/** The promise form of `clWaitForEvents`. */
export async function clWaitForEventsAsync(
  event_list: readonly cl_event[],
  options?: WaitOptions | null,
): Promise<void> {
  const events = checkEventList(event_list);
  await waitForAsync(events, options);
  reportEvents(events);
}

/** Answers a `CL_EVENT_` query. Asking for the status runs commands for a moment. */
export function clGetEventInfo<Name extends keyof typeof EVENT_INFO>(
  event: cl_event,
  param_name: Name,
): Answer<typeof EVENT_INFO, Name> {
  return query(EVENT_INFO, expectEvent(event), param_name);
}

/** Creates an event that the application ends, with `clSetUserEventStatus`. */
export function clCreateUserEvent(context: cl_context): cl_event {
  return new Event(expectContext(context), cl.CL_COMMAND_USER);
}

/** Ends a user event with `CL_COMPLETE`, or with a negative number, which fails the commands that wait for it. */
export function clSetUserEventStatus(event: cl_event, execution_status: number): void {
  const user = expectEvent(event);
  if (user instanceof Command) fail('CL_INVALID_EVENT', 'event is not a user event');
  if (!Number.isInteger(execution_status) || execution_status > cl.CL_COMPLETE) {
    fail('CL_INVALID_VALUE', `execution_status must be CL_COMPLETE or negative, not ${describe(execution_status)}`);
  }
  if (user.hasEnded) fail('CL_INVALID_OPERATION', 'the status of event has been set already');
  if (execution_status < 0) {
    const reason = `a user event was set to ${execution_status}`;
    user.failure = { error: createError('CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST', reason), isKnown: true };
  }
  user.setStatus(execution_status);
  wake();
}

/** Flushes the event's queue, and asks for a call at `CL_SUBMITTED`, `CL_RUNNING` or `CL_COMPLETE`, or failure. */
export function clSetEventCallback(
  event: cl_event,
  command_exec_callback_type: number,
  pfn_notify: (event: cl_event, event_command_status: number) => void,
): void {
  const subject = expectEvent(event);
  const awaited = command_exec_callback_type;
  const notify = checkCallback(pfn_notify, 'pfn_notify');
  if (![cl.CL_SUBMITTED, cl.CL_RUNNING, cl.CL_COMPLETE].includes(awaited)) {
    fail('CL_INVALID_VALUE', `command_exec_callback_type (${hex(awaited)}) is not a status that can be awaited`);
  }
  // The event is good to use in its callback, even if it has been released.
  subject.hold().listen(awaited, () => {
    try {
      notify(subject.lend(), subject.status < 0 ? tellStatus(subject) : awaited);
    } finally {
      subject.drop();
    }
  });
  if (subject instanceof Command) flush(subject.queue);
}

/** Adds a reference to an event. */
export function clRetainEvent(event: cl_event): void {
  expectEvent(event).retain();
}

/** Gives up a reference to an event. An event owns nothing, so forgetting this leaks nothing. */
export function clReleaseEvent(event: cl_event): void {
  expectEvent(event).release();
}

/** When a completed command of a profiling queue reached a stage, in nanoseconds. */
export function clGetEventProfilingInfo(event: cl_event, param_name: keyof typeof PROFILING_INFO): number {
  const subject = expectEvent(event);
  const { times, status } = subject;
  const time = query(PROFILING_INFO, subject, param_name);
  if (times && status === cl.CL_COMPLETE) return time;
  const reason = times ? 'has not completed' : 'is not from a queue with CL_QUEUE_PROFILING_ENABLE';
  fail('CL_PROFILING_INFO_NOT_AVAILABLE', `event ${reason}`);
}
