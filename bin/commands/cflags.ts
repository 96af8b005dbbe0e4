// `clwasm cflags`: what emcc needs to build an OpenCL host program. The flags name files of this package and no copies,
// so a build system may keep them.
import { createRequire } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import type { Argv, CommandModule } from 'yargs';
import { EMSCRIPTEN_SCRIPT, FILES } from '../emscripten/files.ts';
import { InputError } from '../failure.ts';
import { statusOf } from '../files.ts';
import { lastWord } from '../words.ts';

interface Flags {
  readonly recording?: string;
  readonly compiler?: boolean;
  readonly asGpu?: boolean;
}

/** Where packages put Khronos's headers. The last two are Homebrew's. */
const HEADER_FOLDERS = [
  '/usr/local/include',
  '/usr/include',
  '/opt/homebrew/opt/opencl-headers/include',
  '/usr/local/opt/opencl-headers/include',
];

/** What a native program takes for granted, and Emscripten gives only when asked. */
const SETTINGS = [
  '-fexceptions',
  '-sEXIT_RUNTIME',
  '-sSTACK_SIZE=8MB',
  '-sALLOW_MEMORY_GROWTH',
  '-sMAXIMUM_MEMORY=4GB',
  '-sALLOW_TABLE_GROWTH',
  '-lnodefs.js',
  // GNU's library still has these, and Boost before 1.81 needs them.
  '-D_LIBCPP_ENABLE_CXX17_REMOVED_UNARY_BINARY_FUNCTION',
  // The same flags serve to compile, when emcc would warn of those for the linker.
  '-Wno-unused-command-line-argument',
];

export const cflagsCommand: CommandModule<object, Flags> = {
  command: 'cflags',
  describe: 'Print the flags with which emcc builds an OpenCL host program',
  builder: (yargs: Argv) =>
    yargs
      .option('recording', {
        type: 'string',
        requiresArg: true,
        coerce: lastWord,
        describe: 'Answer builds from this folder, which a run with CLWASM_RECORD wrote, and leave the compiler out',
      })
      .option('compiler', {
        type: 'boolean',
        describe:
          'Keep the compiler beside a recording. --no-compiler leaves it out of a program that has only binaries',
      })
      .option('as-gpu', {
        type: 'boolean',
        describe: 'Have the device pass for a GPU, for programs that take no other',
      })
      .example('emcc host.c $($0 cflags) -o host.js', 'Build a program that compiles its kernels as it runs')
      .example('CLWASM_RECORD=kernels node host.js', 'Record what it builds')
      .example('emcc host.c $($0 cflags --recording kernels) -o host.js', 'Build it without the compiler'),
  handler: ({ recording, compiler = recording === undefined, asGpu }) => {
    const folder = join(dirname(createRequire(import.meta.url).resolve('clwasm/package.json')), 'dist/bin/emscripten');
    const scripts = [
      join(folder, FILES.runtime),
      ...(compiler ? [join(folder, FILES.compiler)] : []),
      ...(recording === undefined ? [] : [scriptOf(recording)]),
    ];
    const flags = [
      // After Emscripten's own headers, since the host's C library may be there too.
      ...headerFolders().map((path) => `-idirafter${spell(path)}`),
      `-L${spell(folder)}`,
      // emcc refuses --js-library when it only compiles.
      FILES.library.replace('lib', '-l'),
      ...scripts.map((path) => `--extern-pre-js=${spell(path)}`),
      ...(asGpu ? ['-jsDCLWASM_AS_GPU'] : []),
      ...SETTINGS,
    ];
    console.log(flags.join(' '));
  },
};

function scriptOf(recording: string): string {
  const path = resolve(recording, EMSCRIPTEN_SCRIPT);
  if (statusOf(path)?.isFile()) return path;
  throw new InputError(
    `'${recording}' is not a recording: to make one, run the program with CLWASM_RECORD=${recording}`,
  );
}

function headerFolders(): string[] {
  const { CONDA_PREFIX } = process.env;
  const candidates = CONDA_PREFIX ? [join(CONDA_PREFIX, 'include'), ...HEADER_FOLDERS] : HEADER_FOLDERS;
  const found = candidates.find((folder) => statusOf(join(folder, 'CL/cl.h')));
  if (found) return [found];
  console.error(
    "clwasm: warning: CL/cl.h was not found: install Khronos's headers (Debian's opencl-headers), or give emcc -I",
  );
  return [];
}

/**
 * A shell splits the output of `$(…)` at spaces and takes no quotes from it, so a path with any is given from the
 * current folder if that helps. If not it is escaped, which make and `eval` understand.
 */
function spell(path: string): string {
  const plain = [path, relative('.', path)].find((each) => !/[\s*?[]/.test(each));
  return plain?.replaceAll(sep, '/') ?? path.replace(/[^\w/.:@+-]/g, '\\$&');
}
