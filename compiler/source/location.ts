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
}
