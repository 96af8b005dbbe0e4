// The options of `clBuildProgram`, `clCompileProgram` and `clLinkProgram`, read from their text.
import { FEATURES } from '../../runtime/format/features.ts';
import { SUB_GROUP_SIZES } from '../../runtime/format/launch.ts';
import type { KernelSignature } from '../../runtime/format/manifest.ts';
import { CompileError, type Diagnostics, type WarningPolicy } from '../source/diagnostics.ts';
import { FLAGS, type Flag, LINK_FLAGS, VENDOR_OPTIONS } from './flags.ts';
import { type WarningLevels, isWarningOption, warningLevels } from './warnings.ts';
import { splitWords } from './words.ts';

type LanguageVersion = 100 | 110 | 120 | 200 | 300 | 310;
type Feature = (typeof FEATURES)[number];

/** A `-D`, or without a body a `-U`. The name of a function-like macro includes its parameters. */
export interface MacroOption {
  readonly name: string;
  readonly body?: string;
}

/** Each flag is also set where another implies it: `-cl-fast-relaxed-math` sets `finiteMathOnly`. */
export interface BuildOptions extends Readonly<Record<Flag, boolean>> {
  /** As it was given. */
  readonly text: string;
  readonly version: LanguageVersion;
  /** The optional features that programs of this version may use. */
  readonly features: ReadonlySet<string>;
  /** From `-cl-sub-group-size`, which also makes sub-groups run in lock step. */
  readonly subGroupSize?: number;
  readonly macros: readonly MacroOption[];
  readonly includeFolders: readonly string[];
  /** From `-include`: headers read before the source. */
  readonly forcedIncludes: readonly string[];
  readonly warnings: WarningPolicy;
  readonly warningLevels: Readonly<WarningLevels>;
  /** Options of other implementations that have no effect here. */
  readonly ignored: readonly string[];
}

/** Bad options, as opposed to a bad source: `CL_INVALID_BUILD_OPTIONS`, or wrong usage of the command. */
export class OptionsError extends CompileError {
  constructor(message: string) {
    super([{ severity: 'error', message }]);
  }
}

const VERSIONS = new Map<string, LanguageVersion>([
  ['CL1.0', 100],
  ['CL1.1', 110],
  ['CL1.2', 120],
  ['CL2.0', 200],
  ['CL3.0', 300],
  ['CL3.1', 310],
]);

/** What OpenCL C 1.x has of the features that 3.0 gave names. */
const EARLY_FEATURES: readonly Feature[] = [
  '__opencl_c_3d_image_writes',
  '__opencl_c_fp64',
  '__opencl_c_images',
  '__opencl_c_int64',
];

/** The options whose value is either attached or the next word. */
export const VALUED_OPTIONS = ['-D', '-U', '-I', '-include', '-isystem', '-x'] as const;

/** Throws an `OptionsError`. The `link` step takes only the linker's options, and the others all but its own. */
export function parseBuildOptions(text = '', step: 'build' | 'link' = 'build'): BuildOptions {
  if (typeof text !== 'string') throw new OptionsError('the build options must be one string');
  const words = splitWords(text);
  if (!words) throw new OptionsError('a quote in the build options is not closed');
  const flags = new Set<Flag>();
  const macros: MacroOption[] = [];
  const includeFolders: string[] = [];
  const forcedIncludes: string[] = [];
  const ignored: string[] = [];
  const warningOptions: string[] = [];
  let version: LanguageVersion = 120;
  let subGroupSize: number | undefined;

  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    const known = (step === 'link' ? LINK_FLAGS : FLAGS).get(word);
    const valued = VALUED_OPTIONS.find((name) => word.startsWith(name));
    if (known) known.forEach((flag) => flags.add(flag));
    else if (step === 'link') throw new OptionsError(`unknown link option '${word}'`);
    else if (word.startsWith('-cl-std=')) version = languageVersion(word.slice('-cl-std='.length));
    else if (word.split('=')[0] === '-cl-sub-group-size') subGroupSize = subGroupSizeIn(word);
    else if (valued) {
      const value = word.slice(valued.length) || words[++index];
      if (value === undefined) throw new OptionsError(`the build option '${valued}' needs a value`);
      if (valued === '-D' || valued === '-U') macros.push(macroOption(valued, value));
      else if (valued === '-x') ignored.push(languageOption(value));
      else (valued === '-include' ? forcedIncludes : includeFolders).push(value);
    } else if (isWarningOption(word)) warningOptions.push(word);
    else if (VENDOR_OPTIONS.some((pattern) => pattern.test(word))) ignored.push(word);
    else throw new OptionsError(`unknown build option '${word}'`);
  }
  if (flags.has('enableLinkOptions') && !flags.has('createLibrary')) {
    throw new OptionsError("'-enable-link-options' needs '-create-library'");
  }
  if (version < 200) flags.add('uniformWorkGroupSize');

  const allFlags = [...FLAGS.values(), ...LINK_FLAGS.values()].flat();
  return {
    // Every flag is named by some row of the two tables.
    ...(Object.fromEntries(allFlags.map((flag) => [flag, flags.has(flag)])) as Record<Flag, boolean>),
    text,
    version,
    features: new Set(version < 200 ? EARLY_FEATURES : FEATURES),
    subGroupSize,
    macros,
    includeFolders,
    forcedIncludes,
    warnings: flags.has('noWarnings') ? 'ignore' : flags.has('warningsAreErrors') ? 'error' : 'report',
    warningLevels: warningLevels(warningOptions),
    ignored,
  };
}

/** Puts `-w` and `-Werror` into force. An ignored option is no fault of the source, so `-Werror` passes over it. */
export function applyWarningOptions(options: BuildOptions, diagnostics: Diagnostics): void {
  diagnostics.warnings = options.warnings === 'ignore' ? 'ignore' : 'report';
  for (const option of options.ignored) diagnostics.warning(undefined, `the build option '${option}' has no effect`);
  diagnostics.warnings = options.warnings;
}

function languageVersion(name: string): LanguageVersion {
  const version = VERSIONS.get(name.toUpperCase());
  if (version) return version;
  throw new OptionsError(`unknown language version '${name}' in -cl-std: use ${[...VERSIONS.keys()].join(', ')}`);
}

function languageOption(language: string): string {
  if (language === 'cl') return '-x cl';
  throw new OptionsError(`the language '${language}' of '-x' is not supported: a source is OpenCL C or SPIR-V`);
}

function subGroupSizeIn(option: string): number {
  const size = SUB_GROUP_SIZES.find((each) => option === `-cl-sub-group-size=${each}`);
  if (size) return size;
  throw new OptionsError(
    `'${option}' names no sub-group size: use -cl-sub-group-size=N, with one of ${SUB_GROUP_SIZES.join(', ')}`,
  );
}

/** What a kernel's signature says of its sub-groups. A size that it `requires` outranks that of the option. */
export function subGroupsOf(
  { subGroupSize }: BuildOptions,
  requires?: number,
): Pick<KernelSignature, 'subGroupSize' | 'lockStep'> {
  return subGroupSize
    ? { subGroupSize: requires ?? subGroupSize, lockStep: true }
    : requires
      ? { subGroupSize: requires }
      : {};
}

function macroOption(option: '-D' | '-U', value: string): MacroOption {
  const [, name, body = '1'] = /^([A-Za-z_$][\w$]*(?:\([^()=]*\))?)(?:=(.*))?$/s.exec(value) ?? [];
  if (!name) throw new OptionsError(`'${option} ${value}' does not name a macro`);
  return option === '-D' ? { name, body } : { name };
}
