// The nodes that hold each IR value of the function being selected.
import type { Value } from '../../ir/nodes.ts';
import type { Graph, Node } from '../graph.ts';
import {
  CALL_MASK_BITS,
  PART_BITS,
  constantParts,
  fromHalves,
  inPairs,
  integerShape,
  isMask,
  partCount,
} from './parts.ts';
import { alternateWords, permute } from './permute.ts';

export class Values {
  readonly graph: Graph;
  private readonly held = new Map<Value, readonly Node[]>();
  private readonly maskWidths: Map<Value, number>;

  constructor(graph: Graph, maskWidths: Map<Value, number>) {
    this.graph = graph;
    this.maskWidths = maskWidths;
  }

  /** A mask's parts must have the width that `maskBits` gives. */
  define(value: Value, parts: readonly Node[]): void {
    this.held.set(value, parts);
  }

  /** Holds `value` just as `same` is held. */
  alias(value: Value, same: Value): void {
    if (isMask(same.type)) this.maskWidths.set(value, this.maskBits(same));
    this.define(value, this.parts(same, this.maskBits(same)));
  }

  /** The width in which a mask's lanes come without conversion. */
  maskBits(value: Value): number {
    if (!isMask(value.type)) return CALL_MASK_BITS;
    return this.maskWidths.get(value) ?? (value.kind === 'compare' ? value.operands[0].type.bits : CALL_MASK_BITS);
  }

  /** `maskBits` matters only if the value is a mask. */
  parts(value: Value, maskBits = CALL_MASK_BITS): readonly Node[] {
    if (value.kind === 'constant') return constantParts(this.graph, value, maskBits);
    const parts = this.held.get(value);
    if (!parts) throw new Error(`a ${value.kind} of type ${value.type.name} is used before it is defined`);
    return isMask(value.type) ? resizeMask(this.graph, parts, value.type.lanes, this.maskBits(value), maskBits) : parts;
  }

  scalar(value: Value): Node {
    return this.parts(value)[0];
  }
}

function resizeMask(graph: Graph, parts: readonly Node[], lanes: number, from: number, to: number): readonly Node[] {
  for (let bits = from; bits > to; bits /= 2) {
    const narrow = `${integerShape(bits / 2)}.narrow_${integerShape(bits)}_s`;
    parts = inPairs(parts, (low, high) =>
      bits === 64 ? alternateWords(graph, low, high, 0) : graph.vector(narrow, low, high),
    );
  }
  // Each lane is doubled: that is one instruction for either half, where a sign extension of the high half takes two.
  for (let bits = from; bits < to; bits *= 2) {
    const length = PART_BITS / bits;
    parts = fromHalves(partCount(lanes, 2 * bits), (source, high) =>
      permute(
        graph,
        Array.from({ length }, (_, lane) => ({ node: parts[source], index: (lane + (high ? length : 0)) >> 1 })),
      ),
    );
  }
  return parts;
}
