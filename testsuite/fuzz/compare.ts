// Runs a sample as each setting compiles it, and compares the result with the interpreter's.
import type { IrModule } from '../../compiler/ir/nodes.ts';
import { load } from '../../runtime/index.ts';
import { type Argument, INTERLEAVED, IN_ORDER, type Schedule, launch } from '../ir/interpreter/launch.ts';
import { Builds, type Setting } from './builds.ts';
import { render } from './fragment.ts';
import { type Memories, type Sample, difference, initialMemories } from './sample.ts';

export interface Fault {
  /** Absent if there is no reference: the front end, the interpreter or the generator is at fault. */
  readonly setting?: Setting;
  /** What stays the same while the sample is reduced. */
  readonly kind: string;
  readonly detail: string;
}

interface Outcome {
  /** Absent if there is no reference. */
  readonly expected?: Memories;
  readonly faults: readonly Fault[];
}

/** Two come first: only there can a launch that never ends be stopped. */
const THREAD_COUNTS = [2, 1];
/** A launch takes some milliseconds. Its patience is in processor time, so that a busy machine causes no alarm. */
const PATIENCE_SECONDS = 1;
/** This one is for a launch that waits without working. */
const IDLE_PATIENCE_MS = 60_000;

function argumentsOf({ parameters }: Sample, memories: Memories): Argument[] {
  return parameters.map((parameter, position) => {
    if (parameter.kind === 'int') return parameter.value;
    if (parameter.kind === 'local') return { localSize: parameter.size };
    return memories[parameter.kind === 'alias' ? parameters.indexOf(parameter.of) : position];
  });
}

function interpreted(sample: Sample, module: IrModule, initial: Memories, schedule: Schedule): Memories {
  const memories = initial.map((bytes) => bytes.slice());
  launch(module, sample.name, sample.range, argumentsOf(sample, memories), schedule);
  return memories;
}

async function run(sample: Sample, wasm: Uint8Array, initial: Memories, threads: number): Promise<Memories> {
  const memories = initial.map((bytes) => bytes.slice());
  const args = argumentsOf(sample, memories).map((arg) =>
    arg instanceof Uint8Array ? (arg.buffer as ArrayBuffer) : arg,
  );
  const { kernels } = await load(wasm, { threads });
  const stopper = new AbortController();
  const [usage, start] = [process.cpuUsage(), performance.now()];
  const watch = setInterval(() => {
    const isLate = performance.now() - start > IDLE_PATIENCE_MS;
    if (isLate || process.cpuUsage(usage).user > PATIENCE_SECONDS * 1e6) stopper.abort(new Error('the launch hangs'));
  }, 100);
  try {
    // A launch with a signal runs on workers, however small it is.
    await kernels[sample.name]({ ...sample.range, signal: threads > 1 ? stopper.signal : undefined }, ...args);
  } finally {
    clearInterval(watch);
  }
  return memories;
}

function crash(error: unknown, setting?: Setting): Fault {
  const kind = String(error).split('\n')[0].replace(/\d+/g, '');
  return { setting, kind, detail: (error instanceof Error && error.stack) || String(error) };
}

/** A wrong answer counts only if another schedule gives the same reference. With no setting, just that is checked. */
export async function compare(sample: Sample, settings: readonly Setting[]): Promise<Outcome> {
  const initial = initialMemories(sample);
  try {
    const builds = new Builds(render(sample.code), sample.buildOptions);
    const linked = builds.linked();
    const expected = interpreted(sample, linked, initial, IN_ORDER);
    const faultOf = async (setting: Setting): Promise<Fault[]> => {
      const wasm = builds.compiled(setting);
      for (const threads of THREAD_COUNTS) {
        const wrong = difference(sample, await run(sample, wasm, initial, threads), expected);
        if (wrong) return [{ setting, kind: 'a wrong answer', detail: `${wrong} (threads: ${threads})` }];
      }
      return [];
    };
    const faults: Fault[] = [];
    for (const setting of settings) faults.push(...(await faultOf(setting).catch((error) => [crash(error, setting)])));
    if (settings.length > 0 && faults.length === 0) return { expected, faults };
    const race = difference(sample, interpreted(sample, linked, initial, INTERLEAVED), expected);
    return race ? { faults: [{ kind: 'a race in the kernel', detail: race }] } : { expected, faults };
  } catch (error) {
    return { faults: [crash(error)] };
  }
}
