// Finished WebAssembly code as plain data, which can pass between threads. Only the places of variables are still open.
import type { KernelManifest } from '../../runtime/format/manifest.ts';
import type { IrVariable } from '../ir/nodes.ts';
import type { Location } from '../source/location.ts';
import type { Node, ResultType, ValueType } from './graph.ts';

export interface Code {
  readonly name: string;
  readonly at: Location | undefined;
  readonly parameters: readonly ValueType[];
  readonly result: ResultType;
  /** Those after the parameters. */
  readonly locals: readonly ResultType[];
  /** In the order of the binary format: operands first. */
  readonly ops: readonly Op[];
}

/**
 * A node's instruction, or one of `block`, `loop`, `if`, `end`, `br`, `return`, `unreachable`, `drop`, `local.get`,
 * `local.set` and `local.tee`. An `if` or a conditional `br` may have what its operand is expected to be as an immediate.
 */
export interface Op extends Pick<Node, 'op' | 'immediates' | 'literal' | 'at'> {
  /** Of the result, or of what a global is set to. */
  readonly type: ResultType;
  /** How many operands it takes. */
  readonly arity: number;
}

export interface CompiledUnit {
  readonly kernel: KernelManifest;
  readonly functions: readonly Code[];
  readonly variables: readonly IrVariable[];
}

/** What several units have under one name is the same in all. */
export function distinct<Named extends { readonly name: string }>(all: readonly Named[]): Named[] {
  return [...new Map(all.map((each) => [each.name, each])).values()];
}

/**
 * `auto` gives a plain module that carries the edits which make it a relaxed one, for a runtime that is given its bytes.
 * `always` gives the relaxed one, for hosts that take only compiled modules, and `never` the plain one alone.
 */
export const RELAXED_SIMD = ['auto', 'always', 'never'] as const;
export type RelaxedSimd = (typeof RELAXED_SIMD)[number];
