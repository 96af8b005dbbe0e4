// The code generator: a program to one WebAssembly module. Each function goes through these steps.
//
//   expand/    rewrites, still in IR, the operations that WebAssembly lacks
//   select/    cuts vectors into `v128` parts and picks instructions, which form a graph (graph.ts)
//   schedule/  orders the graph, nests it in blocks and loops, and gives out locals
//   write/     hands the result to Binaryen, none of whose passes run: the IR has been optimised already
import type { IrFunction } from '../ir/nodes.ts';
import type { BaseName } from '../ir/opcodes.ts';
import type { Program } from '../ir/program.ts';
import { supportFunction, supportName } from './expand/atomics.ts';
import { checkLocals, checkSizes } from './limits.ts';
import { type ScheduledFunction, schedule } from './schedule/index.ts';
import { select } from './select/index.ts';
import { type EmitOptions, type Emitted, writeModule } from './write/module.ts';

export type { EmitOptions, Emitted };

/** Throws a `CompileError` if a function is larger than engines allow. */
export function emit(program: Program, options: EmitOptions = {}): Emitted {
  const entries = new Set(program.manifest.kernels.map(({ name }) => name));
  const { support, basesOfCallees } = survey(program.functions, entries);
  const functions = [...program.functions, ...support];
  // One at a time, so that only one function's graph is ever held.
  function* compileAll(): Generator<ScheduledFunction> {
    for (const fn of functions) {
      const scheduled = schedule(fn, select(fn, entries.has(fn.name) ? basesOfCallees : undefined));
      checkLocals(fn, scheduled);
      yield scheduled;
    }
  }
  const emitted = writeModule(program, compileAll(), options);
  checkSizes(functions, emitted.wasm);
  return emitted;
}

interface Needs {
  /** Functions that expansions will call. */
  readonly support: readonly IrFunction[];
  readonly basesOfCallees: readonly BaseName[];
}

function survey(functions: readonly IrFunction[], entries: ReadonlySet<string>): Needs {
  const bases = new Set<BaseName>();
  const support = new Map<string, IrFunction>();
  for (const fn of functions) {
    for (const { instructions } of fn.blocks) {
      for (const instruction of instructions) {
        if (instruction.kind === 'base' && !entries.has(fn.name)) bases.add(instruction.name);
        if (instruction.kind !== 'atomic') continue;
        const name = supportName(instruction);
        if (name && !support.has(name)) support.set(name, supportFunction(name, instruction));
      }
    }
  }
  return { support: [...support.values()], basesOfCallees: [...bases] };
}
