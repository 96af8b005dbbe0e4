// Makes the offsets of accesses safe in a memory whose lowest addresses are in use.
//
// There the base of `x + c` may be "negative" though the sum is a good address, and an access, whose sum does not wrap,
// would trap. But an address that has been accessed is not negative. So of the accesses that share a base, the lowest
// has its constant added by an instruction, and that sum is the anchor from which the others reach upwards.
import type { Block } from '../../ir/nodes.ts';
import type { Graph, Node, Segment } from '../graph.ts';

interface Anchor {
  readonly offset: number;
  readonly segment: Segment;
  /** Made at its first use. */
  node?: Node;
}

const isAccess = ({ op }: Node): boolean => /\.(load|store|atomic\.)/.test(op);

/** `starts` are nodes that hold true addresses, and `blocks` has each block after its dominators. */
export function anchorOffsets(graph: Graph, blocks: readonly Block[], starts: ReadonlySet<Node>): void {
  const anchors = new Map<Node, Anchor[]>();
  for (const block of blocks) {
    const segment = graph.segmentOf(block);
    const accesses = segment.nodes.filter((node) => isAccess(node) && !starts.has(node.args[0]));
    const lowest = new Map<Node, number>();
    for (const { args, immediates } of accesses) {
      lowest.set(args[0], Math.min(immediates[0], lowest.get(args[0]) ?? Infinity));
    }
    const sums: Node[] = [];
    for (const access of accesses.sort((one, other) => one.order - other.order)) {
      const [base] = access.args;
      const offset = lowest.get(base) ?? 0;
      const known = anchors.get(base) ?? [];
      let anchor = known.find((each) => each.offset <= offset && graph.dominators.dominates(each.segment.block, block));
      if (!anchor) anchors.set(base, [(anchor = { offset, segment }), ...known]);
      if (anchor.offset === 0) continue;
      if (!anchor.node) {
        anchor.node = graph.before(access, { op: 'i32.add', type: 'i32', args: [base, graph.int32(anchor.offset)] });
        sums.push(anchor.node);
      }
      // Accesses may share their lists.
      const [[, ...args], [own, ...immediates]] = [access.args, access.immediates];
      Object.assign(access, { args: [anchor.node, ...args], immediates: [own - anchor.offset, ...immediates] });
    }
    // Of the nodes with one order, the first in the list runs first.
    if (sums.length > 0) Object.assign(segment, { nodes: sums.concat(segment.nodes) });
  }
}
