// OpenCL's C API for a program in wasm32, over `clwasm/cl`, which does all the work and nearly all the checks.
// functions.ts has a row for each function, made of the kinds in parameters.ts and results.ts. The program and the
// kernels each have a memory, and windows.ts copies between the two.
//
// These modules hold the state of one program, so their bundle (bin/emscripten/pack.ts) is evaluated once for each.
import { type OnlineCompiler, installCompiler } from '../cl/objects/compiler.ts';
import { setPrintSink } from '../program/sink.ts';
import type { RecordedCall } from '../replay/calls.ts';
import { type FindFile, player } from '../replay/player.ts';
import { startWorkers } from '../schedule/start.ts';
import { bind } from './calls.ts';
import { FUNCTIONS } from './functions.ts';
import { type Instance, attach, intoC, withText } from './instance.ts';

export interface Builds {
  readonly findFile: FindFile;
  readonly loadCompiler: ((findFile: FindFile) => Promise<OnlineCompiler>) | undefined;
  readonly recording: readonly RecordedCall[] | undefined;
}

/** Gives the functions by their names. The program's own must not be called before that. */
export async function start(instance: Instance, builds: Builds): Promise<Record<string, ReturnType<typeof bind>>> {
  const { findFile, loadCompiler, recording } = builds;
  attach(instance);
  setPrintSink((text) => withText(text, (address, length) => intoC(() => instance.print(address, length))));
  const [compiler] = await Promise.all([loadCompiler?.(findFile), startWorkers()]);
  installCompiler(recording ? player(recording, findFile, compiler) : compiler);
  return Object.fromEntries(Object.entries(FUNCTIONS).map(([name, row]) => [name, bind(name, row)]));
}
