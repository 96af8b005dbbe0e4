// The code generator: widened functions to WebAssembly code. Each function goes through these stages.
//
//   expand/    rewrites, still in IR, the operations that WebAssembly lacks
//   select/    cuts vectors into `v128` parts and picks instructions, which form a graph (graph.ts)
//   schedule/  orders the graph, nests it in blocks and loops, and gives out locals (code.ts)
//   profile/   adds the marks that `clwasm run --profile` samples, if it is asked to
//   binary/    reads and writes the few bytes that Binaryen cannot
//   write/     hands the code of all units to Binaryen, none of whose passes run: the IR has been optimised already
//
// Only the last loads Binaryen, and this file does not import it.
import { ModuleAnalyses } from '../analysis/index.ts';
import type { HostMemory, IrFunction, IrModule } from '../ir/nodes.ts';
import type { BaseName } from '../ir/opcodes.ts';
import { instructionsOf } from '../ir/uses.ts';
import type { Code } from './code.ts';
import { supportFunction, supportName } from './expand/atomics.ts';
import { schedule } from './schedule/index.ts';
import { select } from './select/index.ts';

export class CodeGenerator {
  private readonly mayContract: boolean;
  private readonly memory: HostMemory | undefined;
  /** Units may share functions. */
  private readonly done = new WeakMap<IrFunction, Code>();

  /** Without `mayContract`, every product is rounded, whatever liberty it has. */
  constructor({ mayContract = false, memory }: { mayContract?: boolean; memory?: HostMemory } = {}) {
    this.memory = memory;
    this.mayContract = mayContract;
  }

  /** Gives the code of a unit's functions, of which `entries` are entry points, and of those that expansions call. */
  generate(functions: readonly IrFunction[], entries: readonly IrFunction[]): Code[] {
    const { mayContract, memory } = this;
    const module = { functions: new Map(functions.map((fn) => [fn.name, fn])), variables: new Map(), memory };
    const { support, basesOfCallees } = survey(module, entries);
    const analyses = new ModuleAnalyses(module);
    return [...support, ...functions].map((fn) => {
      const code =
        this.done.get(fn) ??
        schedule(
          fn,
          select(analyses.of(fn), { published: entries.includes(fn) ? basesOfCallees : undefined, mayContract }),
        );
      this.done.set(fn, code);
      return code;
    });
  }
}

interface Needs {
  /** Functions that expansions will call. */
  readonly support: readonly IrFunction[];
  readonly basesOfCallees: readonly BaseName[];
}

function survey(module: IrModule, entries: readonly IrFunction[]): Needs {
  const bases = new Set<BaseName>();
  const support = new Map<string, IrFunction>();
  for (const fn of module.functions.values()) {
    const isCallee = !entries.includes(fn);
    for (const instruction of instructionsOf(fn)) {
      if (isCallee && instruction.kind === 'base') bases.add(instruction.name);
      if (isCallee && instruction.kind === 'address') bases.add('launch');
      if (instruction.kind !== 'atomic') continue;
      const name = supportName(instruction, module);
      if (name && !support.has(name)) support.set(name, supportFunction(name, instruction));
    }
  }
  return { support: [...support.values()], basesOfCallees: [...bases] };
}
