// Errors and warnings. Every stage reports to one `Diagnostics` and carries on, so that a run shows several faults;
// the pipeline calls `throwIfErrors` before a stage that needs sound input.
import type { Location } from './location.ts';

export const ERROR_LIMIT = 20;
const WARNING_LIMIT = 200;
const EXCERPT_WIDTH = 120;

export type Severity = 'error' | 'warning' | 'note';

/** A message as plain data. One that is about no place in a source, such as a bad option, has only the first two. */
export interface Diagnostic {
  readonly severity: Severity;
  readonly message: string;
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** The source line, clipped if it is long, and under it a caret. */
  readonly excerpt?: string;
}

/** `message` is the build log, and `diagnostics` is the same as data. */
export class CompileError extends Error {
  override readonly name = 'CompileError';
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    super(formatLog(diagnostics));
    this.diagnostics = diagnostics;
  }
}

/** What becomes of warnings: `-w` ignores them and `-Werror` makes them errors. */
export type WarningPolicy = 'report' | 'ignore' | 'error';

export class Diagnostics {
  /** Set from `BuildOptions.warnings`. */
  warnings: WarningPolicy;
  readonly list: Diagnostic[] = [];
  #errors = 0;
  #warnings = 0;
  #keptLast = false;
  readonly #seen = new Set<string>();

  constructor(warnings: WarningPolicy = 'report') {
    this.warnings = warnings;
  }

  get errorCount(): number {
    return this.#errors;
  }

  /** Throws the `CompileError` if there have been too many errors already. */
  error(at: Location | undefined, message: string): void {
    if (this.#errors === ERROR_LIMIT) {
      throw new CompileError([...this.list, { severity: 'note', message: `stopped after ${ERROR_LIMIT} errors` }]);
    }
    if (this.#add('error', at, message)) this.#errors++;
  }

  /** An error after which the stage cannot go on. */
  fatal(at: Location | undefined, message: string): never {
    this.error(at, message);
    throw new CompileError(this.list);
  }

  warning(at: Location | undefined, message: string): void {
    if (this.warnings === 'error') this.error(at, `${message} [-Werror]`);
    else this.advise(at, message);
  }

  /** A warning that `-Werror` leaves a warning: one that is newer than the first release, whose builds must still pass. */
  advise(at: Location | undefined, message: string): void {
    if (this.warnings === 'ignore' || this.#warnings === WARNING_LIMIT) this.#keptLast = false;
    else if (this.#add('warning', at, message)) this.#warnings++;
  }

  /** Adds to the last error or warning, and is dropped if that was. */
  note(at: Location | undefined, message: string): void {
    if (this.#keptLast) this.list.push(describe('note', at, message));
  }

  throwIfErrors(): void {
    if (this.#errors > 0) throw new CompileError(this.list);
  }

  /** A macro or a header that is used twice would say the same thing twice. */
  #add(severity: Severity, at: Location | undefined, message: string): boolean {
    const key = `${at?.file.name}:${at?.line}:${at?.column}:${message}`;
    this.#keptLast = !this.#seen.has(key);
    this.#seen.add(key);
    if (this.#keptLast) this.list.push(describe(severity, at, message));
    return this.#keptLast;
  }
}

function describe(severity: Severity, at: Location | undefined, message: string): Diagnostic {
  if (!at) return { severity, message };
  const place = { severity, message, file: at.file.name, line: at.line, column: at.column };
  const line = sourceLine(at);
  return line === undefined ? place : { ...place, excerpt: excerpt(line, at.column - 1) };
}

export function sourceLine({ file: { text, firstLine = 1 }, line }: Location): string | undefined {
  let start = 0;
  for (let current = firstLine; current < line; current++) {
    start = text.indexOf('\n', start) + 1;
    if (start === 0) return undefined;
  }
  const end = text.indexOf('\n', start);
  return text === '' ? undefined : text.slice(start, end < 0 ? undefined : end);
}

/** The start of a line, as long as an excerpt may be. */
export function clipLine(line: string): string {
  return line.length > EXCERPT_WIDTH ? `${line.slice(0, EXCERPT_WIDTH)}...` : line;
}

function excerpt(line: string, offset: number): string {
  const start = Math.max(0, Math.min(offset - EXCERPT_WIDTH / 2, line.length - EXCERPT_WIDTH));
  const end = start + EXCERPT_WIDTH;
  const before = (start > 0 ? '...' : '') + line.slice(start, offset);
  const after = line.slice(offset, end) + (end < line.length ? '...' : '');
  return `${printable(before + after)}\n${before.replace(/[^\t]/gu, ' ')}^`;
}

/** Control characters in a source must not reach the terminal. Tabs stay, so that a caret lines up. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\t]/gu, '\uFFFD');
}

/** Decorates one part of a diagnostic, as a terminal's colours do. */
export type Paint = (part: Severity | 'place' | 'caret', text: string) => string;

function formatDiagnostic(diagnostic: Diagnostic, paint: Paint = (_part, text) => text): string {
  const { severity, message, file, line, column, excerpt } = diagnostic;
  const place = file === undefined ? '' : `${paint('place', `${printable(file)}:${line}:${column}:`)} `;
  const heading = `${place}${paint(severity, `${severity}:`)} ${printable(message)}`;
  return excerpt === undefined ? heading : `${heading}\n${excerpt.slice(0, -1)}${paint('caret', '^')}`;
}

/** The build log. */
export function formatLog(diagnostics: readonly Diagnostic[], paint?: Paint): string {
  return diagnostics.map((diagnostic) => formatDiagnostic(diagnostic, paint)).join('\n');
}
