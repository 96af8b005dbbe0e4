// The options of `clwasm compile` that ask for an object file.
import { join, parse } from 'node:path';
import type { InferredOptionTypes } from 'yargs';
import { type ObjectSettings, TARGETS, isPrefix } from '../../compiler/options/target.ts';
import { choose, WORD } from './options.ts';
import { UsageError } from '../failure.ts';
import { STANDARD_STREAM } from '../words.ts';

const group = 'For hosts in C, C++, Rust and Zig:';

export const OBJECT_OPTIONS = {
  target: {
    ...WORD,
    group,
    describe: 'module, or object: a file for wasm-ld and a C header',
    defaultDescription: 'module',
  },
  prefix: { ...WORD, group, describe: "Goes before the name of each kernel's function" },
  header: { ...WORD, group, describe: 'The C header to write', defaultDescription: 'beside the object' },
  atomics: { type: 'boolean', group, describe: 'Use atomic instructions, for threads that share a launch' },
} as const;

type Flags = InferredOptionTypes<typeof OBJECT_OPTIONS> & Partial<Record<'module' | 'inline' | 'standalone', boolean>>;

/** Gives nothing unless an object file is wanted. */
export function objectSettingsOf(flags: Flags): ObjectSettings | undefined {
  const isObject = choose('--target', flags.target ?? 'module', TARGETS) === 'object';
  const misplaced = isObject
    ? (['module', 'inline', 'standalone'] as const)
    : (['prefix', 'header', 'atomics'] as const);
  const name = misplaced.find((each) => flags[each] !== undefined && flags[each] !== false);
  if (name) throw new UsageError(`--${name} ${isObject ? 'cannot go with' : 'needs'} --target object`);
  const { prefix, atomics, header } = flags;
  if (prefix && !isPrefix(prefix)) throw new UsageError(`--prefix takes the start of a C identifier, not '${prefix}'`);
  if (header === '') throw new UsageError('--header needs the name of a file');
  return isObject ? { target: 'object', prefix: prefix || undefined, atomics: atomics || undefined } : undefined;
}

/** An object on standard output has no header unless one is named. */
export function headerPathOf({ header }: Flags, objectPath: string): string | undefined {
  const { dir, name } = parse(objectPath);
  return header ?? (objectPath === STANDARD_STREAM ? undefined : join(dir, `${name}.h`));
}
