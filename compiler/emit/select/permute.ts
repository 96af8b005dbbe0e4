// Builds one `v128` from lanes of any number of others.
//
// `i8x16.shuffle` can say anything of two vectors, but engines are quick only for patterns that the processor has an
// instruction for, so everything is broken down into those. Intermediate steps are chosen without regard to which of
// their lanes are needed, so that the several results of a transpose or a de-interleave ask for the same ones.
import type { Graph, Node } from '../graph.ts';
import { PART_BYTES, vectorConstant } from './parts.ts';

export interface Lane {
  readonly node: Node;
  readonly index: number;
}

/** The lanes of a result, whose number gives their size. Where one is `undefined`, anything will do. */
type Row = readonly (Lane | undefined)[];

/** Lanes of two vectors, those of the second numbered after those of the first. */
type Pattern = readonly number[];

const WORDS = 4;
/** A swizzle gives zero for an index with the top bit set, which is also what `pshufb` does. */
const ZERO_BYTE = 0x80;

function sequence(length: number, pick: (position: number) => number): number[] {
  const numbers: number[] = [];
  for (let position = 0; position < length; position++) numbers.push(pick(position));
  return numbers;
}

function unpackPattern(length: number, high: boolean): Pattern {
  return sequence(length, (position) => (position % 2) * length + (position >> 1) + (high ? length / 2 : 0));
}

/** By number of lanes: the two unpacks and the byte alignments. */
const FIXED_PATTERNS = new Map(
  [4, 8, 16].map((length) => [
    length,
    [
      unpackPattern(length, false),
      unpackPattern(length, true),
      ...sequence(length - 1, (shift) => shift + 1).map((shift) => sequence(length, (position) => position + shift)),
    ],
  ]),
);

export function sourcesOf(row: Row): Node[] {
  const sources: Node[] = [];
  for (const lane of row) if (lane && !sources.includes(lane.node)) sources.push(lane.node);
  return sources;
}

export function permute(graph: Graph, row: Row): Node {
  const sources = sourcesOf(row);
  const [first, second = first] = sources;
  if (sources.length === 1 && row.every((lane, position) => !lane || lane.index === position)) return first;
  if (row.length < WORDS) return permute(graph, halveLanes(row));
  const doubled = row.length > WORDS && doubleLanes(row);
  if (doubled) return permute(graph, doubled);

  const direct = sources.length <= 2 && (inOneStep(graph, row, first, second) ?? inOneStep(graph, row, second, first));
  if (direct) return direct;
  if (row.length === WORDS) return permute(graph, joinNeighbours(graph, row));
  const simpler = sources.length > 1 && (sortStrided(graph, row) ?? unpackSources(graph, row, sources));
  return simpler ? permute(graph, simpler) : permuteWithZeros(graph, row);
}

/** Gives zero in the lanes that are `undefined`. It takes one swizzle for each source. */
export function permuteWithZeros(graph: Graph, row: Row): Node {
  return sourcesOf(row)
    .map((node) => swizzle(graph, row, node))
    .reduce((left, right) => graph.vector('v128.or', left, right));
}

/** The even or the odd 32-bit lanes of two vectors. */
export function alternateWords(graph: Graph, low: Node, high: Node, first: 0 | 1): Node {
  return shuffle(graph, low, high, [first, first + 2, first + 4, first + 6]);
}

function toBytes(pattern: Pattern): number[] {
  const size = PART_BYTES / pattern.length;
  return sequence(PART_BYTES, (byte) => pattern[Math.floor(byte / size)] * size + (byte % size));
}

function shuffle(graph: Graph, left: Node, right: Node, pattern: Pattern): Node {
  return graph.pure('i8x16.shuffle', 'v128', [left, right], toBytes(pattern));
}

/** The lanes that `node` gives to the row, and zeros. Unlike a shuffle's, a swizzle's indices can leave the loop. */
function swizzle(graph: Graph, row: Row, node: Node): Node {
  const bytes = toBytes(row.map((lane) => (lane?.node === node ? lane.index : ZERO_BYTE)));
  const indices = bytes.map((byte) => BigInt(Math.min(byte, ZERO_BYTE)));
  return graph.vector('i8x16.swizzle', node, vectorConstant(graph, 8, indices));
}

function halveLanes(row: Row): Row {
  return row.flatMap((lane) => [0, 1].map((half) => lane && { node: lane.node, index: 2 * lane.index + half }));
}

/** The same row in lanes of twice the size, if its lanes move in aligned pairs. */
function doubleLanes(row: Row): Row | undefined {
  const doubled: (Lane | undefined)[] = [];
  for (let position = 0; position < row.length; position += 2) {
    const [low, high] = [row[position], row[position + 1]];
    if ((low && low.index % 2 !== 0) || (high && high.index % 2 !== 1)) return undefined;
    if (low && high && (low.node !== high.node || low.index + 1 !== high.index)) return undefined;
    const known = low ?? high;
    doubled.push(known && { node: known.node, index: known.index >> 1 });
  }
  return doubled;
}

function inOneStep(graph: Graph, row: Row, left: Node, right: Node): Node | undefined {
  const { length } = row;
  const candidates = [...(FIXED_PATTERNS.get(length) ?? [])];
  // A blend of 16-bit lanes or wider; and `shufps`, which takes any two words from each side.
  if (length <= 8)
    candidates.push(sequence(length, (position) => position + (row[position]?.node === left ? 0 : length)));
  if (length === WORDS) {
    candidates.unshift(
      sequence(WORDS, (position) => (row[position]?.index ?? position % 2) + (position < 2 ? 0 : WORDS)),
    );
  }
  const fits = (pattern: Pattern): boolean =>
    row.every(
      (lane, position) =>
        !lane ||
        (lane.index === pattern[position] % length && lane.node === (pattern[position] < length ? left : right)),
    );
  const pattern = candidates.find(fits);
  return pattern && shuffle(graph, left, right, left === right ? pattern.map((pick) => pick % length) : pattern);
}

function isHigh(lane: Lane, row: Row): boolean {
  return lane.index >= row.length / 2;
}

/** Where a lane of `left` or `right` is found after unpacking the half that holds it. */
function unpacked(graph: Graph, lane: Lane, row: Row, left: Node, right: Node): Lane {
  const node = shuffle(graph, left, right, unpackPattern(row.length, isHigh(lane, row)));
  return { node, index: ((2 * lane.index) % row.length) + (lane.node === left ? 0 : 1) };
}

/** Brings each half of a row of words into one vector, which leaves a single `shufps`. */
function joinNeighbours(graph: Graph, row: Row): Row {
  return [row.slice(0, 2), row.slice(2)].flatMap(([left, right]) => {
    if (!left || !right || left.node === right.node) return [left, right];
    if (isHigh(left, row) === isHigh(right, row)) {
      return [left, right].map((lane) => unpacked(graph, lane, row, left.node, right.node));
    }
    const node = shuffle(graph, left.node, right.node, [left.index, left.index, right.index + 4, right.index + 4]);
    return [0, 2].map((index) => ({ node, index }));
  });
}

/** Where a row takes every second, fourth or eighth lane, sorts each source by field, which makes the lanes wider. */
function sortStrided(graph: Graph, row: Row): Row | undefined {
  const { length } = row;
  const start = row[0]?.index ?? 0;
  const stride = (row[1]?.index ?? 0) - start;
  if (stride < 2 || stride <= start || length % stride !== 0) return undefined;
  if (!row.every((lane, position) => !lane || lane.index === (start + position * stride) % length)) return undefined;
  const run = length / stride;
  const order = sequence(length, (position) => (position % run) * stride + Math.floor(position / run));
  const sorted = (node: Node): Node =>
    swizzle(
      graph,
      order.map((index) => ({ node, index })),
      node,
    );
  return row.map((lane) => lane && { node: sorted(lane.node), index: order.indexOf(lane.index) });
}

/** Unpacks the sources two by two, if each pair gives lanes from one half only. */
function unpackSources(graph: Graph, row: Row, sources: readonly Node[]): Row | undefined {
  const pairOf = (lane: Lane): number => sources.indexOf(lane.node) >> 1;
  const isPaired = (lane: Lane): boolean => 2 * pairOf(lane) + 1 < sources.length;
  const halves: boolean[] = [];
  for (const lane of row) {
    if (lane && isPaired(lane) && (halves[pairOf(lane)] ??= isHigh(lane, row)) !== isHigh(lane, row)) return undefined;
  }
  return row.map((lane) =>
    lane && isPaired(lane)
      ? unpacked(graph, lane, row, sources[2 * pairOf(lane)], sources[2 * pairOf(lane) + 1])
      : lane,
  );
}
