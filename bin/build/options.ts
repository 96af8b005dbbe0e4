// The options of every command that compiles.
import type { InferredOptionTypes } from 'yargs';
import { type BuildOptions, OptionsError, parseBuildOptions } from '../../compiler/options/index.ts';
import type { SpecConstants } from '../../compiler/spirv/index.ts';
import { UsageError } from '../failure.ts';
import { lastWord, unshieldAll } from '../words.ts';
import type { BuildSettings } from './build.ts';

/** The declaration of an option that takes one word. */
export const WORD = { type: 'string', requiresArg: true, coerce: lastWord } as const;

/** And of one that takes a word each time that it is given. */
export const WORDS = { type: 'string', array: true, requiresArg: true, coerce: unshieldAll } as const;

export const SOURCES = {
  type: 'string',
  array: true,
  demandOption: true,
  default: undefined,
  coerce: unshieldAll,
  describe: 'OpenCL C or SPIR-V files, or folders of them; - is standard input',
} as const;

export const SOURCE_OPTIONS = {
  'build-options': {
    type: 'string',
    array: true,
    requiresArg: true,
    describe: 'Build options as one text, as clBuildProgram takes them',
  },
  'spec-constant': {
    type: 'string',
    array: true,
    requiresArg: true,
    describe: 'ID=VALUE, for a specialisation constant of SPIR-V',
  },
  jobs: { ...WORD, alias: 'j', describe: 'How many threads compile at once', defaultDescription: 'one for each core' },
  cache: { type: 'boolean', describe: 'Reuse the results of earlier builds; the default (--no-cache)' },
  'cache-dir': { ...WORD, describe: 'The folder of the cache', defaultDescription: "among the user's caches" },
  json: { type: 'boolean', describe: 'Write diagnostics as JSON' },
  color: { type: 'boolean', describe: 'Colour diagnostics; the default on a terminal (--no-color)' },
} as const;

export type SourceFlags = InferredOptionTypes<typeof SOURCE_OPTIONS>;

export const WIDTH_OPTION = {
  ...WORD,
  describe: 'Work-items in one step: 1 (no widening), 2, 4, 8 or 16',
  defaultDescription: 'by cost',
} as const;

export const SANITIZE_OPTION = {
  type: 'boolean',
  describe: 'Check for stray accesses, races, divergent barriers and division by zero',
} as const;

export const WATCH_OPTION = {
  type: 'boolean',
  describe: 'Make again whatever a change to a source or header reaches',
} as const;

export const BUILD_OPTIONS_HELP = `Build options are spelled as in the OpenCL specification:
  -D NAME[=VALUE]  -U NAME  -I FOLDER  -include FILE  -cl-std=CL1.2|CL2.0|CL3.0|CL3.1  -w  -Werror
  -g (names and a source map)  -cl-opt-disable  -cl-fast-relaxed-math  -cl-mad-enable  and the rest
  -cl-sub-group-size=4|8|16|32|64 (sub-groups of that size, each in lock step)`;

export function buildSettingsOf(flags: SourceFlags): BuildSettings {
  const { cache, 'cache-dir': cacheDir } = flags;
  if (cacheDir === '') throw new UsageError('--cache-dir needs the name of a folder');
  const jobs = countOf('--jobs', flags.jobs);
  return { options: buildOptionsOf(flags), specConstants: specConstantsOf(flags), jobs, cache, cacheDir };
}

function buildOptionsOf(flags: SourceFlags): BuildOptions {
  try {
    return parseBuildOptions(flags['build-options']?.map((text) => text.trim()).join(' '));
  } catch (error) {
    throw error instanceof OptionsError ? new UsageError(error.diagnostics[0].message) : error;
  }
}

/** A value stays text, since only the module knows its type. */
function specConstantsOf(flags: SourceFlags): SpecConstants {
  const pairs = (flags['spec-constant'] ?? []).map((word) => {
    const [, id, value] = /^(\d+)=(.+)$/.exec(word) ?? [];
    if (!id) throw new UsageError(`--spec-constant takes ID=VALUE, not '${word}'`);
    return [Number(id), value];
  });
  return Object.fromEntries(pairs);
}

/** The one of `choices` that the user has named. */
export function choose<Choice>(option: string, word: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((each) => String(each) === word);
  if (choice === undefined) throw new UsageError(`${option} takes one of ${choices.join(', ')}, not '${word}'`);
  return choice;
}

export function countOf(option: string, text: string | undefined): number | undefined {
  if (text !== undefined && !/^[1-9]\d*$/.test(text)) throw new UsageError(`${option} takes a count, not '${text}'`);
  return text === undefined ? undefined : Number(text);
}
