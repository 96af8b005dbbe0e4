// The place where `clwasm/online` puts the compiler and linker. The runtime itself has neither.

/** A binary, or what is at fault. The log is the build log in both cases. */
export type Outcome =
  | { readonly log: string; readonly binary: Uint8Array }
  | { readonly log: string; readonly fault: 'options' | 'program' };

export interface OnlineCompiler {
  /** Gives an executable. */
  build(source: string, options: string): Outcome;
  /** Gives a compiled object. `headers` holds sources by the names under which they are included. */
  compile(source: string, options: string, headers: ReadonlyMap<string, string>): Outcome;
  /** Gives an executable or, under `-create-library`, a library, from compiled objects and libraries. */
  link(inputs: readonly Uint8Array[], options: string): Outcome;
}

export let onlineCompiler: OnlineCompiler | undefined;

export function installCompiler(compiler: OnlineCompiler | undefined): void {
  onlineCompiler = compiler;
}
