// The compiler within a program that Emscripten built. It reads headers from that program's files.
import { onlineCompiler } from '../../compiler/online-compiler.ts';
import type { OnlineCompiler } from '../../runtime/cl/objects/compiler.ts';
import { nodeModule } from '../../runtime/host.ts';
import type { FindFile } from '../../runtime/replay/player.ts';
import { cachedCompiler } from '../online/cached.ts';
import { answer } from '../online/calls.ts';

export function compilerFor(findFile: FindFile): OnlineCompiler {
  return nodeModule('fs') ? cachedCompiler(answer, findFile) : onlineCompiler(findFile);
}
