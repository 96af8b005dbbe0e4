// `clwasm`: the kernels of a compiled program as async functions.
import { classOf, describe, fail, messageOf } from './error.ts';
import { openBinary } from './format/decode.ts';
import { createProgram } from './load/program.ts';
import type { KernelFunction, LoadOptions, LoadedProgram, ProgramSource } from './load/types.ts';
import { Heap, bytesOf } from './memory/heap.ts';
import { Executable } from './program/executable.ts';
import { print } from './program/sink.ts';
import { checkThreadCount } from './schedule/host.ts';

export { CLError } from './error.ts';
export { createDeviceQueue, createPipe } from './load/optional.ts';
export { structsOf } from './load/structs.ts';
export type * from './load/types.ts';
export type { ChannelOrder, ChannelType, ImageFormat } from './memory/image.ts';
export { setPrintSink } from './program/sink.ts';
export type { Value } from './program/values.ts';
export { type Threading, getThreading, setThreadCount } from './schedule/host.ts';

/** Loads a program that `clwasm compile` made. It gets a memory of its own, which is collected with it. */
export async function load<Kernels = Record<string, KernelFunction>>(
  source: ProgramSource | PromiseLike<ProgramSource>,
  options: LoadOptions = {},
): Promise<LoadedProgram<Kernels>> {
  const threads = options.threads === undefined ? undefined : checkThreadCount(options.threads, 'threads');
  const binary = openBinary(await readSource(await source));
  const executable = new Executable(binary, new Heap(), options.print ?? print);
  // The caller vouches for the types, as the declarations that `clwasm compile --module` writes do.
  return createProgram(executable, threads, options.deviceQueue) as LoadedProgram<Kernels>;
}

async function readSource(source: ProgramSource): Promise<Uint8Array | WebAssembly.Module> {
  if (ArrayBuffer.isView(source)) return bytesOf(source);
  if (classOf(source) === 'ArrayBuffer') return new Uint8Array(source as ArrayBuffer);
  if (classOf(source) === 'WebAssembly.Module') return source;
  if (typeof source === 'string' || source instanceof URL) {
    return readLocation(source).then(readSource, (error) => {
      fail('CL_INVALID_VALUE', `cannot read ${source}: ${messageOf(error)}`);
    });
  }
  if (source instanceof Response) {
    if (!source.ok) fail('CL_INVALID_VALUE', `cannot read ${source.url || 'the response'}: status ${source.status}`);
    // A module that is compiled from its response keeps its URL, and so its source map and its cached code.
    const streams = source.url && source.headers.get('content-type') === 'application/wasm';
    const bytes = (): Promise<Uint8Array> => source.arrayBuffer().then((buffer) => new Uint8Array(buffer));
    return (streams && WebAssembly.compileStreaming?.(source.clone()).catch(bytes)) || bytes();
  }
  fail('CL_INVALID_VALUE', `load takes bytes, a WebAssembly.Module, a URL or a Response, not ${describe(source)}`);
}

/** Node cannot fetch a `file:` URL. Where there are files, a string without a scheme is a path. */
async function readLocation(location: string | URL): Promise<ProgramSource> {
  const files = (globalThis as Partial<typeof globalThis>).process?.getBuiltinModule?.('node:fs');
  const scheme = /^(\w{2,}):/.exec(String(location))?.[1];
  if (!files || (scheme && scheme !== 'file')) return fetch(location);
  return files.readFileSync(scheme ? new URL(location) : location);
}
