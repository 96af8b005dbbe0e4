// Answers a call of the host API's compiler in this thread, and tells which files that took.
import { onlineCompiler } from '../../compiler/online-compiler.ts';
import type { ReadFile } from '../../compiler/source/files.ts';
import { type Call, perform, type Result } from '../../runtime/replay/calls.ts';
import type { Observed } from '../cache/index.ts';
import { Reader } from '../cache/reads.ts';

export type Answer = (call: Call, readFile?: ReadFile) => Observed<Result>;

export const answer: Answer = (call, readFile) => {
  const reader = new Reader(readFile);
  return { value: perform(onlineCompiler(reader.readFile), call), reads: reader.reads };
};
