// Lays a function out as a flat list of steps, in the order of the final code, without the nodes that nothing needs.
import { type Statement, structure } from '../../ir/flow/structure.ts';
import type { Block, Edge, IrFunction } from '../../ir/nodes.ts';
import type { Location } from '../../source/location.ts';
import type { Node, Place } from '../graph.ts';
import type { SelectedFunction } from '../select/index.ts';

export type Step = { readonly args: readonly Node[] } & (
  | { readonly kind: 'compute'; readonly node: Node }
  /** Gives a block's parameter its value. On a back edge, that overwrites one which earlier steps have read. */
  | { readonly kind: 'assign'; readonly node: Node; readonly overwrites: boolean }
  /** Uses values to no purpose but to have them computed by here. */
  | { readonly kind: 'pin' }
  /** These three open a construct, which `end` closes. */
  | { readonly kind: 'block' | 'loop'; readonly label: string }
  | { readonly kind: 'if'; readonly negated: boolean; readonly at: Location | undefined }
  | { readonly kind: 'end' }
  /** With an argument, a branch is conditional. */
  | { readonly kind: 'branch'; readonly label: string; readonly negated: boolean }
  | { readonly kind: 'return' | 'trap'; readonly at: Location | undefined }
);

const END: Step = { kind: 'end', args: [] };

/** For each node, whether anything depends on it. */
function findLive({ graph, operands }: SelectedFunction): Uint8Array {
  const live = new Uint8Array(graph.size);
  const pending = [...operands.values()].flat();
  for (const { nodes } of graph.places.values()) {
    for (const node of nodes) if (node.effect === 'writes') pending.push(node);
  }
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (live[node.id]) continue;
    live[node.id] = 1;
    for (const arg of node.args) pending.push(arg);
  }
  return live;
}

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

export function layOut(fn: IrFunction, selected: SelectedFunction, findPins: (live: Uint8Array) => Set<Node>): Step[] {
  const { graph, operands, moves } = selected;
  const live = findLive(selected);
  const pinned = findPins(live);
  const body = structure(fn);
  const sizes = measure(body);
  const labelOf = (kind: string, block: Block): string => `${kind}${graph.dominators.graph.position(block)}`;
  const steps: Step[] = [];

  const compute = (place: Place | undefined): void => {
    const nodes = place?.nodes.filter((node) => live[node.id]) ?? [];
    for (const node of nodes.sort((left, right) => left.order - right.order)) {
      steps.push({ kind: 'compute', node, args: node.args });
      if (pinned.has(node)) steps.push({ kind: 'pin', args: [node] });
    }
  };
  const assign = (edge: Edge, overwrites: boolean): void => {
    for (const { parameter: node, value } of moves.get(edge) ?? []) {
      if (live[node.id]) steps.push({ kind: 'assign', node, args: [value], overwrites });
    }
  };
  const close = (): void => {
    const last = steps[steps.length - 1];
    const opener = open.pop();
    const isJump = last.kind === 'branch' && last.args.length === 0;
    if (isJump && opener?.kind === 'if' && steps[steps.length - 2] === opener) {
      steps.splice(-2, 2, { ...last, args: opener.args, negated: opener.negated });
      return;
    }
    if (isJump && opener?.kind === 'block' && opener.label === last.label) steps.pop();
    steps.push(END);
  };

  const open: Step[] = [];
  const pending: (Statement | 'close')[] = body.toReversed();
  const enter = (opener: Step, inside: readonly Statement[], after: readonly Statement[] = []): void => {
    steps.push(opener);
    open.push(opener);
    for (const next of [...inside, 'close' as const, ...after].reverse()) pending.push(next);
  };
  for (let statement = pending.pop(); statement; statement = pending.pop()) {
    if (statement === 'close') {
      close();
      continue;
    }
    switch (statement.kind) {
      case 'code':
        compute(graph.placeOf(statement.block));
        break;
      case 'scope':
        enter({ kind: 'block', label: labelOf('block', statement.label), args: [] }, statement.body);
        break;
      case 'loop':
        compute(graph.preheaders.get(statement.label));
        enter({ kind: 'loop', label: labelOf('loop', statement.label), args: [] }, statement.body);
        break;
      case 'if': {
        // Neither arm runs off its end, so the longer can follow the `if`. That keeps long chains of tests flat.
        const { block, whenTrue, whenFalse } = statement;
        const negated = (sizes.get(whenTrue) ?? 0) > (sizes.get(whenFalse) ?? 0);
        const opener: Step = { kind: 'if', args: operands.get(block) ?? [], negated, at: block.terminator.at };
        enter(opener, negated ? whenFalse : whenTrue, negated ? whenTrue : whenFalse);
        break;
      }
      case 'enter':
        assign(statement.edge, false);
        break;
      case 'break':
      case 'continue': {
        const repeats = statement.kind === 'continue';
        assign(statement.edge, repeats);
        steps.push({
          kind: 'branch',
          label: labelOf(repeats ? 'loop' : 'block', statement.edge.target),
          args: [],
          negated: false,
        });
        break;
      }
      case 'exit': {
        const { kind, at } = statement.block.terminator;
        steps.push({ kind: kind === 'return' ? 'return' : 'trap', args: operands.get(statement.block) ?? [], at });
      }
    }
  }
  return steps;
}
