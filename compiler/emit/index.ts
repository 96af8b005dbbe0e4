// The code generator: a program to one WebAssembly module. Each function goes through these steps.
//
//   expand/    rewrites, still in IR, the operations that WebAssembly lacks
//   select/    cuts vectors into `v128` parts and picks instructions, which form a graph (graph.ts)
//   schedule/  orders the graph, nests it in blocks and loops, and gives out locals
//   write/     hands the result to Binaryen, none of whose passes run: the IR has been optimised already
import type { IrFunction } from '../ir/nodes.ts';
import { BASES, type BaseName } from '../ir/opcodes.ts';
import type { Program } from '../ir/program.ts';
import { supportFunction, supportName } from './expand/atomics.ts';
import { type ScheduledFunction, schedule } from './schedule/index.ts';
import { select } from './select/index.ts';
import { type EmitOptions, type Emitted, writeModule } from './write/module.ts';

export type { EmitOptions, Emitted };

export function emit(program: Program, options: EmitOptions = {}): Emitted {
  return writeModule(program, compileFunctions(program), options);
}

function* compileFunctions({ functions, manifest }: Program): Generator<ScheduledFunction> {
  const entries = new Set(manifest.kernels.map(({ name }) => name));
  const basesOfCallees = new Set<BaseName>();
  const support = new Map<string, IrFunction>();
  for (const fn of functions) {
    for (const { instructions } of fn.blocks) {
      for (const instruction of instructions) {
        if (instruction.kind === 'base' && !entries.has(fn.name)) basesOfCallees.add(instruction.name);
        if (instruction.kind !== 'atomic') continue;
        const name = supportName(instruction);
        if (name && !support.has(name)) support.set(name, supportFunction(name, instruction));
      }
    }
  }
  const published = BASES.filter((name) => basesOfCallees.has(name));
  for (const fn of [...functions, ...support.values()]) {
    yield schedule(fn, select(fn, entries.has(fn.name) ? published : undefined));
  }
}
