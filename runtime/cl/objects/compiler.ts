// The place where `clwasm/online` puts the compiler and linker, or a recording its stand-in. The runtime itself has neither.

/** A binary, or what is at fault: `absent` is a recording without this build. The log is the build log in both cases. */
export type Outcome =
  | { readonly log: string; readonly binary: Uint8Array | WebAssembly.Module }
  | { readonly log: string; readonly fault: 'options' | 'program' | 'absent' };

/** What the compiler reads: OpenCL C, or SPIR-V with the bytes of its specialisation constants by id. */
export interface Source {
  readonly contents: string | Uint8Array;
  readonly specConstants?: Readonly<Record<number, Uint8Array>>;
}

export interface OnlineCompiler {
  /** The size of each specialisation constant of a SPIR-V module by its id, or why the module is refused. */
  inspectSpirv(bytes: Uint8Array): ReadonlyMap<number, number> | string;
  /** Gives an executable. */
  build(source: Source, options: string): Outcome;
  /** Gives a compiled object. `headers` holds sources by the names under which they are included. */
  compile(source: Source, options: string, headers: ReadonlyMap<string, Source['contents']>): Outcome;
  /** Gives an executable or, under `-create-library`, a library, from compiled objects and libraries. */
  link(inputs: readonly Uint8Array[], options: string): Outcome;
}

export let onlineCompiler: OnlineCompiler | undefined;

export function installCompiler(compiler: OnlineCompiler | undefined): void {
  onlineCompiler = compiler;
}

/** OpenCL 3.1 requires SPIR-V, which only the compiler reads. Without one, the device is of OpenCL 3.0. */
export const minorVersion = (): number => (onlineCompiler ? 1 : 0);
