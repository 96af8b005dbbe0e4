// The calls that the host API makes of its compiler, as plain data: what passes between threads, and what the cache and
// recordings take their keys from.
import type { OnlineCompiler, Outcome } from '../cl/objects/compiler.ts';

export type Method = keyof OnlineCompiler;
export type Result = ReturnType<OnlineCompiler[Method]>;
export type Call = { [Name in Method]: { method: Name; values: Parameters<OnlineCompiler[Name]> } }[Method];

/** What a compile found at a path. */
export interface Seen {
  readonly path: string;
  /** Of the bytes that the compiler got. Absent if there was no file, and null if it could not be read. */
  readonly digest?: string | null;
}

/** A call's result, in a form that JSON keeps. Only one of the last three fields is there. */
export interface RecordedCall<Binary = string | WebAssembly.Module> {
  /** The digest of the call. */
  readonly key: string;
  readonly reads: readonly Seen[];
  /** The build log, or why a SPIR-V module is refused. */
  readonly log: string;
  /** As a string, it is in base 64. */
  readonly binary?: Binary;
  readonly fault?: Extract<Outcome, { fault: unknown }>['fault'];
  readonly specSizes?: readonly (readonly [id: number, size: number])[];
}

export function perform(compiler: OnlineCompiler, { method, values }: Call): Result {
  return Reflect.apply(compiler[method], compiler, values);
}

/** The compiler whose every call goes to one function. */
export function compilerOf(answer: (call: Call) => Result): OnlineCompiler {
  // The types cannot tie a method's values and result to its name.
  const method =
    (name: Method) =>
    (...values: unknown[]) =>
      answer({ method: name, values } as Call) as never;
  return {
    inspectSpirv: method('inspectSpirv'),
    build: method('build'),
    compile: method('compile'),
    link: method('link'),
  };
}
