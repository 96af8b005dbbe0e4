// What all `clEnqueue` functions end with: the wait list, the command, and for the blocking ones the wait.
import { CLError, createError, describe, fail } from '../error.ts';
import { DeviceQueue } from '../objects/device-queue.ts';
import { flush, poll, waitFor, waitForAsync } from '../objects/dispatch.ts';
import { type Action, Command, Event } from '../objects/event.ts';
import { type Handle, expect } from '../objects/handle.ts';
import { Queue } from '../objects/queue.ts';
import type { WaitList, cl_bool, cl_command_queue, cl_event } from '../types.ts';
import { isNull } from './arguments.ts';

/** With more commands than this in a queue, each enqueue also runs some, so that memory stays bounded. */
const BACKLOG = 1024;

/** A queue that takes the host's commands. */
export function expectQueue(value: cl_command_queue): Queue {
  const queue = expect(Queue, value, 'command_queue');
  return queue instanceof DeviceQueue ? fail('CL_INVALID_COMMAND_QUEUE', 'command_queue is a device queue') : queue;
}

function checkWaitList(queue: Queue, list: WaitList | undefined): readonly Event[] {
  if (isNull(list)) return [];
  const error = 'CL_INVALID_EVENT_WAIT_LIST';
  if (!Array.isArray(list)) fail(error, `event_wait_list must be an array of events or null, not ${describe(list)}`);
  return Array.from(list, (event, index) => queue.context.own(Event, event, `event_wait_list[${index}]`, error));
}

export function submit(
  queue: Queue,
  type: number,
  list: WaitList | undefined,
  held: readonly Handle[],
  action?: Action,
  blocking: cl_bool = false,
): Command {
  const waitList = checkWaitList(queue, list);
  const command = queue.enqueue(type, action, waitList, held);
  for (const event of waitList) if (event instanceof Command && event.queue !== queue) flush(event.queue);
  if (blocking) block(command);
  else if (queue.length > BACKLOG) poll(queue, () => queue.length < BACKLOG / 2);
  return command;
}

function block(command: Command): void {
  try {
    waitFor([command]);
  } catch (error) {
    // The caller takes the call to have failed, so it must not touch their memory later.
    if (error instanceof CLError) command.cancel(error);
    throw error;
  }
  reportCommand(command);
}

/** The promise form of a blocking command, which was enqueued without blocking. */
export async function settled(event: cl_event): Promise<cl_event> {
  const command = expect(Command, event, 'event');
  await waitForAsync([command]);
  reportCommand(command);
  return command;
}

function reportCommand(command: Command): void {
  reportEvents([command]);
  reportQueue(command.queue);
}

/** Throws if any of the events, which have ended, has failed. */
export function reportEvents(events: readonly Event[]): void {
  const failures = events.flatMap(({ failure }) => failure ?? []);
  if (failures.length === 0) return;
  for (const failure of failures) failure.isKnown = true;
  const cause = failures[0].error;
  throw createError('CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST', `an event failed with ${cause.message}`, { cause });
}

/** Throws the error of a failed command that the application has not heard of, lest it trust the results. */
export function reportQueue(queue: Queue): void {
  const { failure } = queue;
  queue.failure = undefined;
  if (!failure || failure.isKnown) return;
  failure.isKnown = true;
  throw failure.error;
}
