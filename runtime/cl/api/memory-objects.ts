// What buffers and images have in common (chapter 5.5).
import { describe, fail } from '../error.ts';
import { loanOf } from '../../memory/loans.ts';
import * as cl from '../constants/index.ts';
import { copyBox } from '../objects/box.ts';
import { expect } from '../objects/handle.ts';
import { MemoryObject } from '../objects/memory.ts';
import type { WaitList, cl_command_queue, cl_context, cl_event, cl_mem } from '../types.ts';
import { type Answer, type Queries, checkCallback, checkList, query } from './arguments.ts';
import { checkMigrationFlags } from './memory-flags.ts';
import { expectQueue, submit } from './submit.ts';

const MEMORY_INFO = {
  [cl.CL_MEM_TYPE]: (object) => object.type,
  [cl.CL_MEM_FLAGS]: (object) => object.storage.flags,
  [cl.CL_MEM_SIZE]: (object) => object.storage.size,
  [cl.CL_MEM_HOST_PTR]: ({ type, storage }) =>
    storage.parent && type !== cl.CL_MEM_OBJECT_BUFFER ? null : (storage.host ?? null),
  [cl.CL_MEM_MAP_COUNT]: (object) => object.mappings.length,
  [cl.CL_MEM_REFERENCE_COUNT]: (object) => object.references,
  [cl.CL_MEM_CONTEXT]: (object): cl_context => object.context.lend(),
  [cl.CL_MEM_ASSOCIATED_MEMOBJECT]: (object): cl_mem | null => object.storage.parent?.lend() ?? null,
  [cl.CL_MEM_OFFSET]: (object) => object.storage.offset ?? 0,
  [cl.CL_MEM_USES_SVM_POINTER]: ({ context, storage: { host } }) => loanOf(context.heap, host, 1) !== undefined,
  [cl.CL_MEM_PROPERTIES]: (object) => [...object.storage.properties],
} satisfies Queries<MemoryObject>;

function expectMemory(memobj: cl_mem): MemoryObject {
  return expect(MemoryObject, memobj, 'memobj');
}

/** Adds a reference to a buffer or an image. */
export function clRetainMemObject(memobj: cl_mem): void {
  expectMemory(memobj).retain();
}

/** Gives up a reference. The memory is freed once no command and no sub-buffer needs it. */
export function clReleaseMemObject(memobj: cl_mem): void {
  expectMemory(memobj).release();
}

/** Asks for a call when a released object is destroyed. The last to ask is called first. */
export function clSetMemObjectDestructorCallback(memobj: cl_mem, pfn_notify: (memobj: cl_mem) => void): void {
  const object = expectMemory(memobj);
  const notify = checkCallback(pfn_notify, 'pfn_notify');
  object.onDestroy(() => notify(memobj));
}

/** Answers a `CL_MEM_` query. */
export function clGetMemObjectInfo<Name extends keyof typeof MEMORY_INFO>(
  memobj: cl_mem,
  param_name: Name,
): Answer<typeof MEMORY_INFO, Name> {
  return query(MEMORY_INFO, expectMemory(memobj), param_name);
}

/** Ends a mapping. `mapped_ptr` is the view that the map gave, or any view that starts where it does. */
export function clEnqueueUnmapMemObject(
  command_queue: cl_command_queue,
  memobj: cl_mem,
  mapped_ptr: ArrayBufferView,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  const object = queue.context.own(MemoryObject, memobj, 'memobj');
  const { mappings, hostCopy } = object;
  const mapping = mappings.find(
    ({ view }) => view.buffer === mapped_ptr?.buffer && view.byteOffset === mapped_ptr.byteOffset,
  );
  if (!mapping) fail('CL_INVALID_VALUE', `mapped_ptr (${describe(mapped_ptr)}) is not an open mapping of memobj`);
  const { box, isWritten } = mapping;
  const action = hostCopy && isWritten ? () => copyBox(object.bytes, box, hostCopy, box) : undefined;
  const event = submit(queue, cl.CL_COMMAND_UNMAP_MEM_OBJECT, event_wait_list, [object], action);
  object.removeMapping(mapping);
  return event;
}

/** Orders like any command and moves nothing, since all devices of a context share its memory. */
export function clEnqueueMigrateMemObjects(
  command_queue: cl_command_queue,
  mem_objects: readonly cl_mem[],
  flags: number,
  event_wait_list?: WaitList,
): cl_event {
  const queue = expectQueue(command_queue);
  const objects = checkList(mem_objects, 'mem_objects').map((object, index) =>
    queue.context.own(MemoryObject, object, `mem_objects[${index}]`),
  );
  checkMigrationFlags(flags);
  return submit(queue, cl.CL_COMMAND_MIGRATE_MEM_OBJECTS, event_wait_list, objects);
}
