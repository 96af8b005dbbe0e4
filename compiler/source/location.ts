/** A decoded source file or header. `name` is the path as it was given. */
export interface SourceFile {
  readonly name: string;
  readonly text: string;
  /** The number that the first line of `text` has after a `#line` directive. */
  readonly firstLine?: number;
}

/** A place in a source file. Lines and columns count from 1. */
export interface Location {
  readonly file: SourceFile;
  readonly line: number;
  readonly column: number;
  /** What is called here, once link/call-sites.ts has said so. A built-in's own code has the location of its call. */
  readonly callee?: Callee;
  /** Such a call, in place of which this code stands. */
  readonly caller?: Location;
}

export interface Callee {
  /** As the source has it. */
  readonly name: string;
  readonly isBuiltIn: boolean;
  /** Whether build options have chosen a built-in's quick form. */
  readonly isRelaxed: boolean;
  readonly isDouble: boolean;
}

/** The location of a callee's code once it stands in place of a call. */
export function inlinedAt(inner: Location | undefined, call: Location | undefined): Location | undefined {
  return inner && call?.callee ? { ...inner, caller: inlinedAt(inner.caller, call) } : (inner ?? call);
}

/** The place itself, and then the calls that led there. */
export function callChain(at: Location | undefined): Location[] {
  return at ? [at, ...callChain(at.caller)] : [];
}
