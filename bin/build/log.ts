// Diagnostics on standard error, as text or as one line of JSON.
import { type Diagnostic, ERROR_LIMIT, formatLog, type Paint } from '../../compiler/source/diagnostics.ts';
import type { SourceFlags } from './options.ts';

/** ANSI codes: bold, and bold red, magenta, cyan and green. */
const STYLES = { place: '1', error: '1;31', warning: '1;35', note: '1;36', caret: '1;32' };

const paint: Paint = (part, text) => `\x1b[${STYLES[part]}m${text}\x1b[0m`;

function terminalHasColor(): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR !== undefined) return FORCE_COLOR !== '0' && FORCE_COLOR !== 'false';
  return process.stderr.isTTY && !NO_COLOR && TERM !== 'dumb';
}

export function printLog(diagnostics: readonly Diagnostic[], { json, color = terminalHasColor() }: SourceFlags): void {
  // Each source stops at the limit, but several together could pass it.
  const excess = diagnostics.filter(({ severity }) => severity === 'error')[ERROR_LIMIT];
  const shown = excess ? diagnostics.slice(0, diagnostics.indexOf(excess)) : diagnostics;
  if (json) console.error(JSON.stringify(shown));
  else if (shown.length > 0) console.error(formatLog(shown, color ? paint : undefined));
}
