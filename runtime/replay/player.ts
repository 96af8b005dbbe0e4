// A compiler that only repeats what another one answered, as bin/online/record.ts wrote it down.
import type { OnlineCompiler } from '../cl/objects/compiler.ts';
import { type Call, type RecordedCall, type Result, compilerOf, perform } from './calls.ts';
import { digestWith } from './digest.ts';
import { Sha256 } from './sha256.ts';

/** Gives nothing where there is no file that can be read. */
export type FindFile = (path: string) => Uint8Array | undefined;

const digestOf = (value: unknown): string => digestWith(new Sha256(), value);

const REMEDY =
  "To record it, run the program under Node with CLWASM_RECORD set to the recording's folder, and with the compiler: " +
  "import 'clwasm/online', or build it with `clwasm cflags` and no --recording.";

/** Of the calls with one key, the latest comes first. Those that are not there go to `fallback`. */
export function player(calls: readonly RecordedCall[], findFile: FindFile, fallback?: OnlineCompiler): OnlineCompiler {
  return compilerOf((call) => {
    const key = digestOf(call);
    const candidates = calls.filter((each) => each.key === key);
    // A deployment may leave headers behind. One that is there must be what the compiler read.
    const changedHeader = ({ reads }: RecordedCall): string | undefined =>
      reads.find(({ path, digest }) => {
        const content = findFile(path);
        return content && digestOf(content) !== digest;
      })?.path;
    const found = candidates.find((each) => changedHeader(each) === undefined);
    if (found) return resultOf(call, found);
    if (fallback) return perform(fallback, call);
    const cause =
      candidates.length > 0 ? `was recorded with another '${changedHeader(candidates[0])}'` : 'is not recorded';
    return resultOf(call, { key, reads: [], fault: 'absent', log: `${describeCall(call)} ${cause}. ${REMEDY}` });
  });
}

function resultOf({ method }: Call, { log, binary, fault = 'program', specSizes }: RecordedCall): Result {
  if (method === 'inspectSpirv') return specSizes ? new Map(specSizes) : log;
  if (binary === undefined) return { log, fault };
  if (typeof binary !== 'string') return { log, binary };
  const text = atob(binary);
  return { log, binary: new Uint8Array(text.length).map((_, index) => text.charCodeAt(index)) };
}

function describeCall({ method, values }: Call): string {
  if (method === 'inspectSpirv') return 'this SPIR-V module';
  const options = `with the options ${JSON.stringify(values[1])}`;
  if (method === 'link') return `the link of these programs ${options}`;
  const { contents } = values[0];
  if (typeof contents !== 'string') return `this SPIR-V module ${options}`;
  const kernel = /kernel\s+void\s+(\w+)/.exec(contents)?.[1];
  return `${kernel ? `the source of the kernel ${kernel}` : 'this source'} ${options}`;
}
