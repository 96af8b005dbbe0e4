// Diagnostics as bundlers take them. Rollup and Vite stop at the first error, so one message holds the whole log.
import { resolve } from 'node:path';
import { formatLog } from '../../compiler/source/diagnostics.ts';
import type { Outcome } from './module.ts';

interface Message {
  readonly message: string;
  readonly id?: string;
  /** The first fault. Its column counts from 0. */
  readonly loc?: { readonly file: string; readonly line: number; readonly column: number };
}

/** An error if the outcome has no code, and otherwise a warning. */
export function messageOf({ code, diagnostics }: Outcome): Message | undefined {
  if (diagnostics.length === 0) return undefined;
  const severity = code === undefined ? 'error' : 'warning';
  const { file, line, column } = diagnostics.find((each) => each.severity === severity) ?? {};
  const message = formatLog(diagnostics);
  if (!file || !line || !column) return { message };
  return { message, id: resolve(file), loc: { file: resolve(file), line, column: column - 1 } };
}
