// Dependency files for make and ninja.
import { InputError } from '../failure.ts';

/** Each header also gets an empty rule, so that make goes on after one is deleted. */
export function dependencyRules(target: string, sources: readonly string[], headers: readonly string[]): string {
  const rule = [`${escapeTarget(target)}:`, ...[...sources, ...headers].map(escapePath)].join(' \\\n  ');
  return [rule, ...headers.map((header) => `${escapeTarget(header)}:`)].join('\n\n') + '\n';
}

function escapePath(path: string): string {
  // Whatever stands before them, make reads these as syntax.
  if (/[\p{Cc};|]|\\$/u.test(path)) throw new InputError(`a dependency file cannot name ${JSON.stringify(path)}`);
  // The colon of a Windows drive needs no backslash. Nor does one work for `=`, which make has to compute.
  return path
    .replaceAll('$', '$$$$')
    .replace(/(\\*)([ #*?[]|(?<!^[A-Za-z](?=:[\\/])):)/g, '$1$1\\$2')
    .replaceAll('=', '$(strip =)');
}

function escapeTarget(path: string): string {
  return escapePath(path).replaceAll('%', '\\%');
}
