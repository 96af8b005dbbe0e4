// `clwasm compile`. The command line gives targets, each made from one source or linked from several.
import { basename, join, parse, resolve } from 'node:path';
import type { Argv, CommandModule, InferredOptionTypes } from 'yargs';
import type { Listing } from '../../compiler/backend.ts';
import type { PassOptions } from '../../compiler/optimize/runner.ts';
import type { Build } from '../build/build.ts';
import { dependencyRules } from '../build/dependencies.ts';
import { drive } from '../build/drive.ts';
import type { Made, Target } from '../build/driver.ts';
import { headerPathOf, OBJECT_OPTIONS, objectSettingsOf } from '../build/object.ts';
import {
  BUILD_OPTIONS_HELP,
  choose,
  SANITIZE_OPTION,
  SOURCE_OPTIONS,
  SOURCES,
  WATCH_OPTION,
  WIDTH_OPTION,
  WORD,
  WORDS,
} from '../build/options.ts';
import { PASS_OPTIONS, passOptionsOf, printTimings } from '../build/passes.ts';
import { isFolder, type NamedSource } from '../build/sources.ts';
import { UsageError } from '../failure.ts';
import { displayName, identityOf, type Output, statusOf } from '../files.ts';
import { MODULE_OPTIONS, moduleKindOf } from '../module/flags.ts';
import { generatedOutput, moduleOutputs, SCRIPT_ENDING } from '../module/outputs.ts';
import { STANDARD_STREAM } from '../words.ts';

const STAGES = ['ir', 'wide-ir', 'wat'] as const satisfies Listing[];

const OPTIONS = {
  output: { ...WORD, alias: 'o', describe: 'The one module to link the sources into; - is standard output' },
  'out-dir': { ...WORD, conflicts: 'output', describe: 'A folder for a module from each source' },
  ...MODULE_OPTIONS,
  kernel: { ...WORDS, alias: 'k', conflicts: 'preprocess', describe: 'Keep only this kernel; may be repeated' },
  width: WIDTH_OPTION,
  'relaxed-simd': { ...WORD, describe: 'Use relaxed SIMD: auto, always or never', defaultDescription: 'auto' },
  sanitize: SANITIZE_OPTION,
  report: { type: 'boolean', describe: 'Rank what makes each kernel slow, with what to do; as data with --json' },
  emit: { ...WORD, describe: `Show a stage instead: ${STAGES.join(', ')}` },
  preprocess: { type: 'boolean', alias: 'E', conflicts: ['emit', 'report'], describe: 'Only run the preprocessor' },
  deps: { type: 'boolean', describe: "Write make's dependencies beside each output (also -MD)" },
  'deps-file': { ...WORD, describe: 'Write them all to this file (also -MF)' },
  watch: WATCH_OPTION,
  ...SOURCE_OPTIONS,
  ...OBJECT_OPTIONS,
  ...PASS_OPTIONS,
} as const;

type Flags = InferredOptionTypes<typeof OPTIONS> & { readonly sources: string[] };

interface OutputTarget extends Target {
  readonly path: string;
}

export const compileCommand: CommandModule<object, Flags> = {
  command: 'compile <sources..>',
  describe: 'Compile OpenCL C to a .wasm module or an object file',
  builder: (yargs: Argv) =>
    yargs
      .positional('sources', SOURCES)
      .options(OPTIONS)
      .example('$0 compile saxpy.cl -o saxpy.wasm -D N=4', 'Compile with a macro')
      .example('$0 compile saxpy.cl -o gen/saxpy.wasm --module', 'Also write gen/saxpy.js and gen/saxpy.d.ts')
      .example('$0 compile saxpy.cl -o lib/saxpy.js --standalone', 'Write one module that imports nothing')
      .example('$0 compile saxpy.cl --target object -o saxpy.o', 'Write an object file for C, and saxpy.h')
      .example('$0 compile main.cl noise.cl -o all.wasm', 'Link two sources into one module')
      .example('$0 compile kernels --out-dir gen --watch', 'Keep a module for each source in a folder up to date')
      .example('$0 compile blur.cl --report', 'See what is slow, and why')
      .epilogue(BUILD_OPTIONS_HELP),
  async handler(flags) {
    const passes = await passOptionsOf(flags);
    // What looks into the passes must be in their thread, and they must run.
    await drive<OutputTarget>(passes ? { ...flags, jobs: '1', cache: false } : flags, {
      verb: 'rebuilt',
      targetsOf: (sources) => targetsOf(sources, flags),
      make: (target, build) =>
        flags.preprocess ? preprocessed(target, build) : compiled(target, flags, passes, build),
      finish(made) {
        if (passes) printTimings(passes);
        return finish(made, flags);
      },
    });
  },
};

function targetsOf(sources: readonly NamedSource[], flags: Flags): OutputTarget[] {
  const { output } = flags;
  const textExtension = flags.preprocess ? 'i' : flags.emit && choose('--emit', flags.emit, STAGES);
  const extension = textExtension ?? (objectSettingsOf(flags) ? 'o' : 'wasm');
  const outputIsFolder = output !== undefined && (/[\\/]$/.test(output) || isFolder(output));
  const folder = outputIsFolder ? output : flags['out-dir'];
  const target = (path: string, from: readonly NamedSource[]): OutputTarget => {
    if (path === STANDARD_STREAM && (flags.deps || flags['deps-file'] !== undefined)) {
      throw new UsageError('a dependency file needs an output file to name: give one with -o');
    }
    const paths = from.map((source) => source.path);
    return { path, sources: paths, name: path === STANDARD_STREAM ? paths.map(displayName).join(', ') : path };
  };
  if (output === '') throw new UsageError('-o needs the name of a file');
  if (folder === undefined && (output ?? textExtension)) return [target(output ?? STANDARD_STREAM, sources)];
  if (flags.sources.includes(STANDARD_STREAM))
    throw new UsageError('standard input has no name: give the output one with -o');
  if (folder === undefined && (flags.sources.length > 1 || isFolder(flags.sources[0]))) {
    throw new UsageError('several sources need -o, to be linked into one module, or --out-dir, to give a module each');
  }
  return sources.map((source) => {
    const { dir, name } = parse(source.name);
    return target(join(folder ?? '', dir, `${name}.${extension}`), [source]);
  });
}

/** Gives the dependency files. */
function finish(made: readonly Made<OutputTarget>[], flags: Flags): Output[] {
  const rules = new Map<string, string>();
  for (const { target, build } of made) {
    const { dir, name } = parse(target.path);
    const path = flags['deps-file'] ?? (flags.deps ? join(dir, `${name}.d`) : undefined);
    if (path === undefined) continue;
    const files = target.sources.filter((source) => source !== STANDARD_STREAM);
    rules.set(path, (rules.get(path) ?? '') + dependencyRules(target.path, files, [...build.headers]));
  }
  const outputs = [...rules].map(([path, content]) => ({ path, content }));
  refuseClashes(
    [...made.flatMap((each) => each.outputs), ...outputs],
    made.flatMap(({ target, build }) => [...target.sources, ...build.headers]),
  );
  return outputs;
}

function refuseClashes(outputs: readonly Output[], inputs: readonly string[]): void {
  const taken = new Set<string>();
  const read = new Set([...new Set(inputs)].map(identityOf).filter((identity) => identity !== undefined));
  for (const { path, content } of outputs.filter((output) => output.path !== STANDARD_STREAM)) {
    if (read.has(identityOf(path) ?? '')) throw new UsageError(`the output '${path}' is also an input`);
    if (path.endsWith('.cl') && typeof content !== 'string' && statusOf(path)) {
      throw new UsageError(`the output '${path}' would replace a source with a module`);
    }
    if (taken.has(resolve(path))) throw new UsageError(`two outputs would both be '${path}'`);
    taken.add(resolve(path));
  }
}

async function preprocessed({ path, sources }: OutputTarget, build: Build): Promise<Output[]> {
  const product = await build.make('preprocess', sources, {});
  return product ? [{ path, content: product.text }] : [];
}

async function compiled(
  { path, sources }: OutputTarget,
  flags: Flags,
  passes: PassOptions | undefined,
  build: Build,
): Promise<Output[]> {
  const stage = STAGES.find((each) => each === flags.emit);
  // With `--emit`, an output named as a module still gets the module, and the listing is printed.
  const object = objectSettingsOf(flags);
  const wantsModule = !stage || path.endsWith(object ? '.o' : '.wasm');
  if (wantsModule && path === STANDARD_STREAM && (flags.report || process.stdout.isTTY)) {
    throw new UsageError('a module cannot share standard output with a terminal or a report: name a file with -o');
  }
  const script = moduleKindOf(flags, path);
  if (script && (!wantsModule || path === STANDARD_STREAM)) {
    throw new UsageError(`--${script.kind} needs a .wasm file to stand beside: name one with -o`);
  }
  const report: Listing = flags.json ? 'report-json' : 'report';
  const listings = [stage, flags.report ? report : undefined].filter((each) => each !== undefined);
  const sourceMapUrl = `${encodeURIComponent(basename(path))}.map`;
  const module = await build.module(sources, {
    ...object,
    kernels: flags.kernel,
    passes,
    width: flags.width,
    relaxedSimd: flags['relaxed-simd'],
    sanitize: flags.sanitize,
    listings,
    sourceMapUrl,
    comments: script !== undefined,
  });
  if (!module) return [];

  const outputs: Output[] = listings.map((listing) => ({
    path: listing === stage && !wantsModule ? path : STANDARD_STREAM,
    content: `${module.listings[listing]?.trimEnd()}\n`,
  }));
  // A script that carries the bytes may be named in place of the `.wasm`.
  const wantsWasm = wantsModule && !(script && script.kind !== 'module' && SCRIPT_ENDING.test(path));
  if (wantsWasm) outputs.push({ path, content: module.wasm });
  const headerPath = wantsWasm && headerPathOf(flags, path);
  if (headerPath && module.header)
    outputs.push(generatedOutput(headerPath, module.header, 'name another with --header'));
  if (script) outputs.push(...(await moduleOutputs(path, module, script)));
  if (wantsWasm && module.sourceMap && path !== STANDARD_STREAM) {
    outputs.push({ path: `${path}.map`, content: module.sourceMap });
  }
  return outputs;
}
