// Runs a sample as each setting compiles it, and compares the result with that of unoptimised code of width 1.
// It drives the stages itself, to verify the IR between them and to optimise once for all widths.
import { WIDTHS, type Width } from '../../compiler/backend.ts';
import { emit } from '../../compiler/emit/index.ts';
import { translate } from '../../compiler/frontend.ts';
import { compile } from '../../compiler/index.ts';
import { cloneFunction } from '../../compiler/ir/clone.ts';
import type { IrModule } from '../../compiler/ir/nodes.ts';
import { verifyModule } from '../../compiler/ir/verify.ts';
import { link } from '../../compiler/library/link.ts';
import { optimize } from '../../compiler/optimize/index.ts';
import { parseBuildOptions } from '../../compiler/options/index.ts';
import { Diagnostics } from '../../compiler/source/diagnostics.ts';
import { runInGroups } from '../../compiler/workgroup/index.ts';
import { load } from '../../runtime/index.ts';
import { render } from './fragment.ts';
import { type Memories, type Sample, difference, initialMemories } from './sample.ts';

export interface Setting {
  readonly optimizes: boolean;
  /** Absent for the compiler's own choice. */
  readonly width: Width | undefined;
  readonly sanitizes?: boolean;
}

const REFERENCE: Setting = { optimizes: false, width: 1 };
const OPTIMIZED: readonly Setting[] = [undefined, ...WIDTHS].map((width) => ({ optimizes: true, width }));
/** Its control flow and private memory are as the source has them, which makes it large and slow to compile. */
const UNOPTIMIZED_WIDE: Setting = { optimizes: false, width: 4 };
const UNOPTIMIZED_EVERY = 11;
/** The checking mode must find nothing in a portable kernel, and change nothing. */
export const SANITIZED: Setting = { optimizes: true, width: 1, sanitizes: true };

/** With `rotates`, a kernel gets the chosen width and just one other, and the next seed the next. */
export function settingsFor(seed: number, rotates: boolean): Setting[] {
  const optimized = rotates ? [OPTIMIZED[0], OPTIMIZED[1 + (seed % WIDTHS.length)]] : OPTIMIZED;
  return [...optimized, ...(seed % UNOPTIMIZED_EVERY === 0 ? [UNOPTIMIZED_WIDE] : [])];
}

/** Two come first: only there can a launch that never ends be stopped. */
const THREAD_COUNTS = [2, 1];
const PATIENCE_MS = 20_000;

export interface Fault {
  readonly setting: Setting;
  /** What stays the same while the sample is reduced. */
  readonly kind: string;
  readonly detail: string;
}

export interface Outcome {
  /** Absent if the reference itself failed. */
  readonly expected?: Memories;
  readonly faults: readonly Fault[];
}

export function describeSetting({ optimizes, width, sanitizes }: Setting): string {
  if (sanitizes) return 'sanitized';
  return `${optimizes ? 'optimised' : 'unoptimised'}, ${width ? `width ${width}` : 'chosen width'}`;
}

function copyOf({ functions, variables }: IrModule): IrModule {
  return {
    functions: new Map([...functions].map(([name, fn]) => [name, cloneFunction(fn)])),
    variables: new Map(variables),
  };
}

function verified(module: IrModule): IrModule {
  verifyModule(module);
  return module;
}

function compilerFor(sample: Sample): (setting: Setting) => Uint8Array {
  const diagnostics = new Diagnostics();
  const options = parseBuildOptions(`${sample.buildOptions} -w`);
  const source = render(sample.code);
  const unit = verified(translate(source, { fileName: `${sample.name}.cl`, options }, diagnostics));
  const linked = verified(link([unit], diagnostics));
  const prepared = new Map<boolean, IrModule>();
  return ({ optimizes, width, sanitizes }) => {
    if (sanitizes) return compile(source, { buildOptions: options.text, sanitize: true }).wasm;
    let module = prepared.get(optimizes);
    if (!module) {
      module = copyOf(linked);
      optimize(module, { enabled: optimizes }, diagnostics);
      prepared.set(optimizes, verified(module));
    }
    const { program } = runInGroups(copyOf(module), { width, buildOptions: options.text });
    verified({ functions: new Map(program.functions.map((fn) => [fn.name, fn])), variables: new Map() });
    return emit(program).wasm;
  };
}

async function run(sample: Sample, module: WebAssembly.Module, initial: Memories, threads: number): Promise<Memories> {
  const { name, parameters, range } = sample;
  const memories = initial.map((bytes) => bytes.slice());
  const args = parameters.map((parameter, position) => {
    if (parameter.kind === 'int') return parameter.value;
    if (parameter.kind === 'local') return { localSize: parameter.size };
    return memories[parameter.kind === 'alias' ? parameters.indexOf(parameter.of) : position].buffer as ArrayBuffer;
  });
  const { kernels } = await load(module, { threads });
  // A launch with a signal runs on workers, however small it is.
  await kernels[name]({ ...range, signal: threads > 1 ? AbortSignal.timeout(PATIENCE_MS) : undefined }, ...args);
  return memories;
}

function crash(setting: Setting, error: unknown): Fault {
  const kind = String(error).split('\n')[0].replace(/\d+/g, '');
  return { setting, kind, detail: (error instanceof Error && error.stack) || String(error) };
}

export async function compare(sample: Sample, settings: readonly Setting[]): Promise<Outcome> {
  const initial = initialMemories(sample);
  let build: ReturnType<typeof compilerFor>;
  let expected: Memories;
  const moduleFor = (setting: Setting): WebAssembly.Module => new WebAssembly.Module(build(setting) as BufferSource);
  try {
    build = compilerFor(sample);
    expected = await run(sample, moduleFor(REFERENCE), initial, 1);
  } catch (error) {
    return { faults: [crash(REFERENCE, error)] };
  }
  const faultOf = async (setting: Setting): Promise<Fault[]> => {
    const module = moduleFor(setting);
    for (const threads of THREAD_COUNTS) {
      const wrong = difference(sample, await run(sample, module, initial, threads), expected);
      if (wrong) return [{ setting, kind: 'a wrong answer', detail: `${wrong} (threads: ${threads})` }];
    }
    return [];
  };
  const faults: Fault[] = [];
  for (const setting of settings) faults.push(...(await faultOf(setting).catch((error) => [crash(setting, error)])));
  return { expected, faults };
}
