// Lays a function out as a flat list of items, in the order of the final code, without the nodes that nothing needs.
import { type Statement, structure } from '../../ir/flow/structure.ts';
import type { Block, Edge } from '../../ir/nodes.ts';
import type { Location } from '../../source/location.ts';
import type { Node, Segment } from '../graph.ts';
import type { SelectedFunction } from '../select/index.ts';

interface Test {
  readonly negated: boolean;
  /** How the test, with its negation, nearly always comes out, if that is known. */
  readonly expected?: boolean;
}

export type Item = { readonly args: readonly Node[] } & (
  | { readonly kind: 'compute'; readonly node: Node }
  /** Gives a block's parameter its value. On a back edge, that overwrites one which earlier items have read. */
  | { readonly kind: 'assign'; readonly node: Node; readonly overwrites: boolean }
  /** Uses values to no purpose but to have them computed by here. */
  | { readonly kind: 'pin' }
  /** These three open a construct, which `end` closes. */
  | { readonly kind: 'block' | 'loop'; readonly label: string }
  | ({ readonly kind: 'if'; readonly at: Location | undefined } & Test)
  | { readonly kind: 'end' }
  /** With an argument, a branch is conditional. */
  | ({ readonly kind: 'branch'; readonly label: string } & Test)
  | { readonly kind: 'return' | 'trap'; readonly at: Location | undefined }
);

type Opener = Extract<Item, { kind: 'block' | 'loop' | 'if' }>;

export function isOpener(item: Item): item is Opener {
  return item.kind === 'block' || item.kind === 'loop' || item.kind === 'if';
}

/** Scopes nested deeper than this are those of generated code or of a very long chain of `else if`. */
export const USUAL_DEPTH = 64;

/** The number of statements in each list, nested ones included. */
function measure(body: readonly Statement[]): Map<readonly Statement[], number> {
  const inner = (statement: Statement): Statement[][] => {
    if (statement.kind === 'if') return [statement.whenTrue, statement.whenFalse];
    return 'body' in statement ? [statement.body] : [];
  };
  const lists = [body];
  for (const list of lists) for (const nested of list.flatMap(inner)) lists.push(nested);
  const sizes = new Map<readonly Statement[], number>();
  for (const list of lists.reverse()) {
    sizes.set(
      list,
      list.flatMap(inner).reduce((sum, nested) => sum + (sizes.get(nested) ?? 0), list.length),
    );
  }
  return sizes;
}

/** Something to do later: statements nest too deeply for recursion. */
type Task = Statement | (() => void);

export class Layout {
  readonly items: Item[] = [];
  private readonly selected: SelectedFunction;
  private readonly live: Uint8Array;
  private readonly pinned: ReadonlySet<Node>;
  private readonly sizes: Map<readonly Statement[], number>;
  private readonly tasks: Task[];
  private depth = 0;
  /**
   * A parameter holds its local from the first edge into its block, so nested scopes would each need their own.
   * Those of deep scopes are handed over in carriers instead, which all of them share.
   */
  private readonly carried = new Map<Node, Node>();
  private readonly carriers = new Map<string, Node>();

  constructor(selected: SelectedFunction, live: Uint8Array, pinned: ReadonlySet<Node>) {
    this.selected = selected;
    this.live = live;
    this.pinned = pinned;
    const body = structure(selected.graph.loops);
    this.sizes = measure(body);
    this.tasks = body.toReversed();
    for (let task = this.tasks.pop(); task; task = this.tasks.pop()) {
      if (typeof task === 'function') task();
      else this.add(task);
    }
  }

  private add(statement: Statement): void {
    const { graph, operands, rareEdges } = this.selected;
    switch (statement.kind) {
      case 'code':
        return this.compute(graph.segmentOf(statement.block));
      case 'scope':
        if (this.depth > USUAL_DEPTH) this.carryInto(statement.label);
        return this.nest({ kind: 'block', label: this.label('block', statement.label), args: [] }, statement.body);
      case 'loop':
        this.compute(graph.preheaders.get(statement.label));
        return this.nest({ kind: 'loop', label: this.label('loop', statement.label), args: [] }, statement.body);
      case 'if': {
        // Neither arm runs off its end, so the longer can follow the `if`. That keeps long chains of tests flat.
        const { block, whenTrue, whenFalse } = statement;
        const negated = (this.sizes.get(whenTrue) ?? 0) > (this.sizes.get(whenFalse) ?? 0);
        this.doNext(negated ? whenTrue : whenFalse);
        const { edges, at } = block.terminator;
        const rare = edges.findIndex((edge) => rareEdges.has(edge));
        const expected = rare < 0 ? undefined : (rare === 1) !== negated;
        const opener: Opener = { kind: 'if', args: operands.get(block) ?? [], negated, expected, at };
        return this.nest(opener, negated ? whenFalse : whenTrue);
      }
      case 'enter':
        return this.assign(statement.edge, false);
      case 'break':
      case 'continue': {
        const repeats = statement.kind === 'continue';
        const label = this.label(repeats ? 'loop' : 'block', statement.edge.target);
        this.assign(statement.edge, repeats);
        this.items.push({ kind: 'branch', label, args: [], negated: false });
        return;
      }
      case 'exit': {
        const { kind, at } = statement.block.terminator;
        this.items.push({ kind: kind === 'return' ? 'return' : 'trap', args: operands.get(statement.block) ?? [], at });
      }
    }
  }

  private label(kind: 'block' | 'loop', block: Block): string {
    return `${kind}${this.selected.graph.dominators.graph.position(block)}`;
  }

  private doNext(tasks: readonly Task[]): void {
    for (const task of tasks.toReversed()) this.tasks.push(task);
  }

  private nest(opener: Opener, inside: readonly Statement[]): void {
    this.items.push(opener);
    this.depth++;
    this.doNext([...inside, () => this.close(opener)]);
  }

  /** An `if` around a lone branch becomes a conditional branch, and a branch to the very next item is dropped. */
  private close(opener: Opener): void {
    const { items } = this;
    const last = items[items.length - 1];
    const isJump = last.kind === 'branch' && last.args.length === 0;
    this.depth--;
    if (isJump && opener.kind === 'if' && items.at(-2) === opener) {
      items.splice(-2, 2, { ...last, args: opener.args, negated: opener.negated, expected: opener.expected });
      return;
    }
    if (isJump && opener.kind === 'block' && opener.label === last.label) items.pop();
    items.push({ kind: 'end', args: [] });
  }

  private compute(segment: Segment | undefined): void {
    const nodes = segment?.nodes.filter((node) => this.live[node.id]) ?? [];
    for (const node of nodes.sort((left, right) => left.order - right.order)) {
      this.items.push({ kind: 'compute', node, args: node.args });
      if (this.pinned.has(node)) this.items.push({ kind: 'pin', args: [node] });
    }
  }

  private assign(edge: Edge, overwrites: boolean): void {
    for (const { parameter, value } of this.selected.moves.get(edge) ?? []) {
      const node = this.carried.get(parameter) ?? parameter;
      if (this.live[parameter.id]) this.items.push({ kind: 'assign', node, args: [value], overwrites });
    }
  }

  /** Has the edges of the scope that is about to open fill carriers, which are emptied when it closes. */
  private carryInto(label: Block): void {
    const { graph } = this.selected;
    const parameters = graph.segmentOf(label).parameters.filter(({ id }) => this.live[id]);
    const pairs = parameters.map((parameter, position) => {
      const key = `${String(parameter.type)} ${position}`;
      const carrier = this.carriers.get(key) ?? graph.temporary(parameter.type);
      this.carriers.set(key, carrier);
      this.carried.set(parameter, carrier);
      return [parameter, carrier];
    });
    this.tasks.push(() => {
      for (const [node, carrier] of pairs) {
        this.carried.delete(node);
        this.items.push({ kind: 'assign', node, args: [carrier], overwrites: false });
      }
    });
  }
}
