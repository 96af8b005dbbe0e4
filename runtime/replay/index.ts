// `clwasm/replay`: what the modules of a recording import. It has no dependency, and holds no compiler.
import { installCompiler, onlineCompiler } from '../cl/objects/compiler.ts';
import { isPermitted, nodeModule } from '../host.ts';
import type { RecordedCall } from './calls.ts';
import { player } from './player.ts';

function findFile(path: string): Uint8Array | undefined {
  try {
    return isPermitted({ name: 'read' }) ? nodeModule('fs')?.readFileSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Has `clwasm/cl` answer these builds from now on. Others go to what answered until now: a recording, or the compiler. */
export function replay(calls: readonly RecordedCall[]): void {
  installCompiler(player(calls, findFile, onlineCompiler));
}
