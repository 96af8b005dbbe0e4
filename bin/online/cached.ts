// The compiler of the host API under Node: behind the cache, and recorded if CLWASM_RECORD names a folder.
import type { ReadFile } from '../../compiler/source/files.ts';
import type { OnlineCompiler } from '../../runtime/cl/objects/compiler.ts';
import { compilerOf, type Result } from '../../runtime/replay/calls.ts';
import { entryFor } from '../cache/index.ts';
import type { Answer } from './calls.ts';
import { recorderFor } from './record.ts';

export function cachedCompiler(answer: Answer, readFile?: ReadFile): OnlineCompiler {
  const { CLWASM_RECORD } = process.env;
  const record = CLWASM_RECORD ? recorderFor(CLWASM_RECORD) : undefined;
  return compilerOf((call) => {
    const entry = entryFor<Result>(call, {});
    const found = entry?.find(readFile);
    const { value, reads } = found ?? answer(call, readFile);
    if (!found && typeof value === 'object' && !('fault' in value)) entry?.save({ value, reads });
    record?.(call, { value, reads });
    return value;
  });
}
