// The warnings of this folder are about valid code that is probably not what its author meant. Each has a name, by which
// options/warnings.ts turns it on and off.
import type { WarningName } from '../../options/warnings.ts';
import { sourceLine } from '../../source/diagnostics.ts';
import type { Location } from '../../source/location.ts';
import type { Context } from '../context.ts';

export function isOn({ options, isLibrary, body }: Context, name: WarningName): boolean {
  return options.warningLevels[name] !== 'off' && !isLibrary && !body.enclosure.isDead;
}

export function warn(context: Context, name: WarningName, at: Location, message: string): void {
  if (!isOn(context, name)) return;
  const { diagnostics, options } = context;
  const level = options.warningLevels[name];
  if (level === 'error' && diagnostics.warnings !== 'ignore') diagnostics.error(at, `${message} [-Werror=${name}]`);
  else diagnostics[level === 'on' ? 'advise' : 'warning'](at, `${message} [-W${name}]`);
}

/**
 * Whether the source has this text here. A token from a macro's body stands at the macro's name, and what looks odd
 * in one use of a macro is needed in another.
 */
export function isWritten(at: Location, text: string | RegExp): boolean {
  const rest = sourceLine(at)?.slice(at.column - 1) ?? '';
  return typeof text === 'string' ? rest.startsWith(text) : text.test(rest);
}
