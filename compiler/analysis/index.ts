// The one place where a pass gets its facts about a function. Each is worked out when it is first asked for, and kept
// until `forget` is called: by the pass runner after a pass, or by a pass that asks again after changing something.
// A fact about a function depends on that function and on what it calls, never on who calls it.
import { type Call, calleesFirst } from '../ir/calls.ts';
import { Dominators } from '../ir/flow/dominators.ts';
import { FlowGraph } from '../ir/flow/graph.ts';
import { Loops } from '../ir/flow/loops.ts';
import type { Edge, IrFunction, IrModule } from '../ir/nodes.ts';
import { Pointers } from './memory/pointers.ts';
import { findRareEdges } from './rarity.ts';
import { type Summary, UNKNOWN_CALLEE, summarize } from './summaries.ts';
import { Linearization } from './uniformity/linearization.ts';

/** The analyses of a module's functions, and of copies that call into it. */
export class ModuleAnalyses {
  readonly module: IrModule;
  private readonly functions = new WeakMap<IrFunction, Analyses>();

  constructor(module: IrModule) {
    this.module = module;
  }

  of(fn: IrFunction): Analyses {
    let analyses = this.functions.get(fn);
    if (!analyses) this.functions.set(fn, (analyses = new Analyses(fn, this)));
    return analyses;
  }
}

interface FlowFacts {
  graph?: FlowGraph;
  dominators?: Dominators;
  loops?: Loops;
}

interface ValueFacts {
  pointers?: Pointers;
  summary?: Summary;
  rareEdges?: ReadonlySet<Edge>;
  linear?: Linearization;
}

export class Analyses {
  readonly fn: IrFunction;
  readonly module: IrModule;
  private readonly others: ModuleAnalyses;
  private flow: FlowFacts = {};
  private values: ValueFacts = {};

  constructor(fn: IrFunction, others: ModuleAnalyses) {
    this.fn = fn;
    this.module = others.module;
    this.others = others;
  }

  get graph(): FlowGraph {
    return (this.flow.graph ??= new FlowGraph(this.fn));
  }

  get dominators(): Dominators {
    return (this.flow.dominators ??= new Dominators(this.graph));
  }

  get loops(): Loops {
    return (this.flow.loops ??= new Loops(this.dominators));
  }

  get pointers(): Pointers {
    return (this.values.pointers ??= new Pointers(this.fn, this.graph, this.module, this.summaryOfCall));
  }

  get rareEdges(): ReadonlySet<Edge> {
    return (this.values.rareEdges ??= findRareEdges(this));
  }

  /** The function must be in mask form. */
  get linear(): Linearization {
    return (this.values.linear ??= new Linearization(this));
  }

  get summary(): Summary {
    if (this.values.summary) return this.values.summary;
    // Callees go first, because a chain of calls may be deeper than the stack.
    const isKnown = (fn: IrFunction): boolean => this.others.of(fn).values.summary !== undefined;
    for (const callee of calleesFirst([this.fn], this.module, isKnown).slice(0, -1)) {
      const analyses = this.others.of(callee);
      analyses.values.summary = summarize(analyses);
    }
    return (this.values.summary = summarize(this));
  }

  /** Of a callee, or of a copy of one. */
  of(fn: IrFunction): Analyses {
    return this.others.of(fn);
  }

  readonly summaryOfCall = ({ callee }: Call): Summary => {
    const fn = this.module.functions.get(callee);
    return fn ? this.others.of(fn).summary : UNKNOWN_CALLEE;
  };

  /** For a pass that will ask about memory while it moves instructions, when the function cannot be read. */
  tracePointersNow(): void {
    void this.pointers;
  }

  /** Drops what a change has outdated: all of it, or what depends on instructions if no block or edge has changed. */
  forget(changed: 'flow' | 'values' = 'flow'): void {
    this.values = {};
    if (changed === 'flow') this.flow = {};
  }
}
