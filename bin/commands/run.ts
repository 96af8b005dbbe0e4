// `clwasm run`: compiles or loads a program, launches one kernel with arguments from the command line, and shows what
// it wrote.
import type { Argv, CommandModule, InferredOptionTypes } from 'yargs';
import type { Generated } from '../../compiler/backend.ts';
import { CLError } from '../../runtime/error.ts';
import { type Binary, isWasm } from '../../runtime/format/decode.ts';
import type { KernelManifest, Manifest } from '../../runtime/format/manifest.ts';
import { Build, optionWarnings } from '../build/build.ts';
import { printLog } from '../build/log.ts';
import {
  BUILD_OPTIONS_HELP,
  buildSettingsOf,
  countOf,
  SANITIZE_OPTION,
  SOURCE_OPTIONS,
  WIDTH_OPTION,
  WORD,
  WORDS,
} from '../build/options.ts';
import { BuildFailed, InputError, UsageError } from '../failure.ts';
import { displayName, isSameFile, openModule, readInput, writeOutputs } from '../files.ts';
import { hostKernels } from '../signature.ts';
import { parseSizes } from '../run/numbers.ts';
import { unshield, unshieldAll } from '../words.ts';

const OPTIONS = {
  global: { ...WORD, describe: 'Work-items, as 1024 or 640x480', defaultDescription: 'the size of the first PNG' },
  local: { ...WORD, describe: 'The size of a work-group' },
  offset: { ...WORD, describe: 'The first global id' },
  kernel: { ...WORD, alias: 'k', describe: 'Which kernel, if there are several' },
  output: {
    ...WORDS,
    alias: 'o',
    describe: '[NAME=]FILE: save as .png, .npy, .json, .csv, .tsv, .txt or bytes',
  },
  repeat: { ...WORD, describe: 'Launch this many times, and give the median time' },
  profile: { type: 'boolean', conflicts: 'sanitize', describe: 'Measure the share of the time that each line takes' },
  threads: { ...WORD, describe: 'How many threads run the kernel', defaultDescription: 'one for each core' },
  width: WIDTH_OPTION,
  sanitize: SANITIZE_OPTION,
  ...SOURCE_OPTIONS,
  json: { type: 'boolean', describe: 'Write results and diagnostics as JSON' },
} as const;

type Flags = InferredOptionTypes<typeof OPTIONS> & { readonly program: string; readonly arguments?: string[] };

const ARGUMENTS_HELP = `An argument is NAME=VALUE, or just VALUE in the order of the parameters:
  number, vector, struct   2.5   1,0,0,1   @file
  buffer                   1,2,3   zeros   count   random   fill:7   @raw.bin   @a.csv   @a.npy   @a.png
  local buffer             its number of elements
  image                    as a buffer, perhaps with a channel type: @in.png   zeros:FLOAT
  sampler                  linear,clamp_to_edge,normalized
A buffer has an element for each work-item, unless a size follows: zeros:16.
An output that is left out is zeros.`;

export const runCommand: CommandModule<object, Flags> = {
  command: 'run <program> [arguments..]',
  describe: 'Launch a kernel, and print or save what it writes',
  builder: (yargs: Argv) =>
    yargs
      .positional('program', { type: 'string', demandOption: true, coerce: unshield, describe: 'A source or a module' })
      .positional('arguments', {
        type: 'string',
        array: true,
        coerce: unshieldAll,
        default: undefined,
        describe: "The kernel's arguments: see below",
      })
      .options(OPTIONS)
      .example('$0 run saxpy.cl --global 8 count fill:1 2.5 8', 'Print the output')
      .example('$0 run blur.cl in=@photo.png -o blurred.png', 'Filter a picture')
      .example('$0 run sum.wasm --global 4096 --repeat 20', 'Time a compiled kernel')
      .example('$0 run sum.cl --global 4096 --profile', 'Find the slow lines')
      .epilogue(`${ARGUMENTS_HELP}\n\n${BUILD_OPTIONS_HELP}`),
  handler: async (flags) => run(await obtainBinary(flags), flags).catch(blame),
};

async function obtainBinary(flags: Flags): Promise<Binary & Pick<Generated, 'marked'>> {
  const { program: path, width, sanitize } = flags;
  const settings = buildSettingsOf(flags);
  const bytes = await readInput(path);
  if (isWasm(bytes) || path.endsWith('.wasm')) {
    if (flags.profile) throw new UsageError(`--profile needs the source, and '${path}' is compiled already`);
    if (settings.options.text || width || sanitize || flags['spec-constant'])
      throw new UsageError(`'${path}' is compiled already, and takes no options for compiling`);
    return openModule(path, bytes);
  }
  const build = new Build(settings);
  const profiler = flags.profile ? await import('../run/profile/index.ts') : undefined;
  const module = await build.module([{ path, bytes }], { width, sanitize, profile: profiler?.PROFILE_SETTINGS });
  printLog([...optionWarnings(settings.options), ...build.log], flags);
  if (!module) throw new BuildFailed();
  profiler?.optimiseAtOnce();
  return { ...openModule(path, module.wasm), marked: module.marked };
}

async function run({ module, manifest, marked }: Binary & Pick<Generated, 'marked'>, flags: Flags): Promise<void> {
  const { assignWords, pictureExtent, readArgument } = await import('../run/arguments.ts');
  const { planResults } = await import('../run/results.ts');
  const sizes = (option: 'global' | 'local' | 'offset'): number[] | undefined =>
    flags[option] === undefined ? undefined : parseSizes(`--${option}`, flags[option], option === 'offset' ? 0 : 1);

  const kernel = chooseKernel(manifest, flags);
  const texts = assignWords(kernel, flags.arguments ?? []);
  const global = sizes('global') ?? (await pictureExtent(texts));
  if (!global) throw new UsageError('--global is needed, to say how many work-items run');
  const range = { global, local: sizes('local'), offset: sizes('offset') };
  const settings = {
    range,
    threads: countOf('--threads', flags.threads),
    repeat: countOf('--repeat', flags.repeat) ?? 1,
  };
  const given = await Promise.all(kernel.parameters.map((each, index) => readArgument(each, texts[index], global)));
  const results = await planResults(given, flags.output ?? [], global, flags.json ?? false);

  const time = kernel.prints
    ? (await import('../run/interruptible.ts')).timeInterruptibly
    : (await import('../run/launch.ts')).timeLaunches;
  const launches = { module, name: kernel.name, given, ...settings };
  const profile = marked && (await import('../run/profile/index.ts')).planProfile(launches, marked, flags);
  const timing = await time(launches);
  const outputs = results();
  if (outputs.some(({ path }) => isSameFile(path, flags.program)))
    throw new UsageError('an output is the program itself');
  writeOutputs(outputs);
  if (!flags.json) console.error(timing);
  if (profile) console.error(await profile());
}

function chooseKernel(manifest: Manifest, { kernel: name, program }: Flags): KernelManifest {
  const kernels = hostKernels(manifest);
  if (kernels.length === 0) throw new InputError(`'${displayName(program)}' has no kernel`);
  const kernel = kernels.find((each) => (name === undefined ? kernels.length === 1 : each.name === name));
  if (kernel) return kernel;
  const problem = name === undefined ? 'there are several kernels' : `there is no kernel '${name}'`;
  throw new UsageError(`${problem}: choose with --kernel from ${kernels.map((each) => each.name).join(', ')}`);
}

/** The runtime refuses a launch that the command line has got wrong, and fails one that the kernel has. */
function blame(error: unknown): never {
  if (!(error instanceof CLError)) throw error;
  throw new (/^CL_INVALID_(?!BINARY)/.test(error.message) ? UsageError : InputError)(error.message);
}
