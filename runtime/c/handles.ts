// What C holds in place of an object: a number that stands for it until it is destroyed. Numbers are not used again
// until they have all been, so one that is stale gives the error of its type and not another object.
import type { Handle } from '../cl/objects/handle.ts';
import type { Opaque } from '../cl/types.ts';

/** Programs take handles for pointers, and may keep flags in their low bits. */
const STEP = 8;

const objects = new Map<number, Handle>();
const handles = new WeakMap<Handle, number>();
let last = 0;

export function handleOf(value: Opaque<string> | null): number {
  if (!value) return 0;
  // The API gives out nothing else.
  const object = value as Handle;
  const known = handles.get(object);
  if (known) return known;
  do last = (last + STEP) >>> 0;
  while (last === 0 || objects.has(last));
  const handle = last;
  objects.set(handle, object);
  handles.set(object, handle);
  object.onDestroy(() => objects.delete(handle));
  return handle;
}

/** A number that stands for nothing is given back as it is. The API checks what it gets, so this fits any parameter. */
export function objectAt(handle: number): never {
  return (handle === 0 ? null : (objects.get(handle) ?? handle)) as never;
}
