// `clwasm`: the kernels of a compiled program as async functions.
import { openBinaryAsync } from './format/decode.ts';
import { joinMemory, leaveMemory } from './load/memory.ts';
import { createProgram } from './load/program.ts';
import { readSource } from './load/source.ts';
import type { KernelFunction, LoadOptions, LoadedProgram, ProgramSource } from './load/types.ts';
import { Executable, instantiateAsync } from './program/executable.ts';
import { print } from './program/sink.ts';
import { checkThreadCount } from './schedule/threads.ts';

export { CLError } from './error.ts';
export { createDeviceQueue, createPipe, exclusive } from './load/optional.ts';
export { structsOf } from './load/structs.ts';
export type * from './load/types.ts';
export type { ChannelOrder, ChannelType, ImageFormat } from './format/pixels.ts';
export { setPrintSink } from './program/sink.ts';
export type { Value } from './program/values.ts';
export { type Threading, getThreading, setThreadCount } from './schedule/threads.ts';

/** Loads a program that `clwasm compile` made. It lasts until it is disposed or collected. */
export async function load<Kernels = Record<string, KernelFunction>>(
  source: ProgramSource | PromiseLike<ProgramSource>,
  options: LoadOptions = {},
): Promise<LoadedProgram<Kernels>> {
  const threads = options.threads === undefined ? undefined : checkThreadCount(options.threads, 'threads');
  const binary = await openBinaryAsync(await readSource(await source));
  const memory = await joinMemory(options);
  try {
    const { heap } = memory;
    const executable = new Executable(binary, await instantiateAsync(binary, heap), heap, options.print ?? print);
    // The caller vouches for the types, as the declarations that `clwasm compile --module` writes do.
    return createProgram(executable, memory, threads, options.deviceQueue) as LoadedProgram<Kernels>;
  } catch (error) {
    leaveMemory(memory);
    throw error;
  }
}
