// The warnings that have names, and the `-W…` options that choose among them.

/** The names are those of clang and gcc, where those have the warning. */
const ON_FROM_THE_START = [
  'uninitialized',
  'parentheses',
  'unused-comparison',
  'tautological-compare',
  'narrow-size-t',
] as const;
const WARNING_NAMES = [...ON_FROM_THE_START, 'unused-variable', 'unused-but-set-variable', 'double-promotion'] as const;

export type WarningName = (typeof WARNING_NAMES)[number];

/**
 * These warnings are newer than the first release, whose `-Werror` builds must still pass. So that option makes an error
 * only of one that is `asked` for.
 */
export type WarningLevel = 'off' | 'on' | 'asked' | 'error';
export type WarningLevels = Record<WarningName, WarningLevel>;

const GROUPS = new Map<string, readonly WarningName[]>([
  ...WARNING_NAMES.map((name) => [name, [name]] as const),
  ...['all', 'extra', 'everything'].map((name) => [name, WARNING_NAMES] as const),
  ['unused', WARNING_NAMES.filter((name) => name.startsWith('unused'))],
  ['type-limits', ['tautological-compare']],
]);

function readOption(word: string): { names: readonly WarningName[]; prefix: string; isGroup: boolean } | undefined {
  const [, prefix = '', name] = /^-W(no-error=|error=|no-)?(.+)$/.exec(word) ?? [];
  const names = GROUPS.get(name);
  return names && { names, prefix, isGroup: names.length > 1 };
}

export const isWarningOption = (word: string): boolean => readOption(word) !== undefined;

/** A later option overrides an earlier one, but that for a group never overrides that for one warning. */
export function warningLevels(words: readonly string[]): WarningLevels {
  const levels = Object.fromEntries(
    WARNING_NAMES.map((name, index) => [name, index < ON_FROM_THE_START.length ? 'on' : 'off']),
  ) as WarningLevels;
  const options = words.flatMap((word) => readOption(word) ?? []);
  for (const { names, prefix } of options.toSorted((first, second) => Number(second.isGroup) - Number(first.isGroup))) {
    for (const name of names) {
      if (prefix === 'no-' || (prefix === 'no-error=' && levels[name] === 'off')) levels[name] = 'off';
      else levels[name] = prefix === 'error=' ? 'error' : prefix === 'no-error=' ? 'on' : 'asked';
    }
  }
  return levels;
}
