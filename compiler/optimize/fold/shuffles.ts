// Folding shuffles: each lane is traced to where it really comes from, and the shuffle is rebuilt from those sources.
import type { Builder } from '../../ir/builder.ts';
import { constant } from '../../ir/constants.ts';
import { lookupPicks } from '../../ir/evaluate.ts';
import type { Instruction, InstructionOf, Value } from '../../ir/nodes.ts';
import { withLanes } from '../../ir/types.ts';

interface Lane {
  readonly source: Value;
  readonly index: number;
}

type Shuffle = InstructionOf<'shuffle'>;

/** The operand, and the lane of it, that one lane of a shuffle picks. */
export function pickedLane({ operands, picks }: Shuffle, lane: number): Lane {
  let index = picks[lane];
  let position = 0;
  while (index >= operands[position].type.lanes) index -= operands[position++].type.lanes;
  return { source: operands[position], index };
}

export function foldShuffle(shuffle: Shuffle, builder: Builder): Value | undefined {
  const direct = shuffle.picks.map((_, lane) => pickedLane(shuffle, lane));
  const lanes = lookThroughShuffles(shuffle, direct);
  const sources = sourcesOf(lanes);
  const [first] = sources;
  if (sources.length === 1 && first.type === shuffle.type && lanes.every(({ index }, lane) => index === lane)) {
    return first;
  }
  const isSettled =
    sources.length === shuffle.operands.length &&
    sources.every((source, position) => source === shuffle.operands[position]) &&
    sources.filter(({ kind }) => kind === 'constant').length <= 1;
  return isSettled ? shuffleBeforeCasts(shuffle, builder) : assemble(lanes, builder);
}

function sourcesOf(lanes: readonly Lane[]): Value[] {
  return [...new Set(lanes.map(({ source }) => source))];
}

/**
 * Two shuffles become one if that draws on no more sources, or if it makes a run of insertions into one build.
 * Otherwise the inner one, which may well have other users, would be paid for twice.
 */
function lookThroughShuffles(shuffle: Shuffle, direct: Lane[]): Lane[] {
  const inner = shuffle.operands.filter((operand) => operand.kind === 'shuffle');
  if (inner.length === 0) return direct;
  const traced = direct.map((lane) => (lane.source.kind === 'shuffle' ? pickedLane(lane.source, lane.index) : lane));
  const inserts = shuffle.operands.some(({ type }) => type.lanes === 1);
  if (inserts || sourcesOf(traced).length <= Math.max(2, shuffle.operands.length)) return traced;
  const transparent = new Set<Value>(
    inner.filter((operand) => sourcesOf(traced.filter((_, lane) => direct[lane].source === operand)).length === 1),
  );
  return direct.map((lane, index) => (transparent.has(lane.source) ? traced[index] : lane));
}

/** A shuffle whose operands are in order of first use, with all the constant lanes in one of them. */
function assemble(wanted: readonly Lane[], builder: Builder): Value {
  const patterns = wanted.flatMap(({ source, index }) => (source.kind === 'constant' ? [source.lanes[index]] : []));
  let lanes = wanted;
  if (patterns.length > 0) {
    const merged = constant(withLanes(wanted[0].source.type, patterns.length), patterns);
    let taken = 0;
    lanes = wanted.map((lane) => (lane.source.kind === 'constant' ? { source: merged, index: taken++ } : lane));
  }
  const starts = new Map<Value, number>();
  let length = 0;
  const picks = lanes.map(({ source, index }) => {
    const start = starts.get(source) ?? length;
    if (start === length) length += source.type.lanes;
    starts.set(source, start);
    return start + index;
  });
  return builder.shuffle([...starts.keys()], picks);
}

/** Moves casts that keep the lanes out of the way of shuffles, so that those on either side can meet. */
function shuffleBeforeCasts({ operands, picks, type }: Shuffle, builder: Builder): Value | undefined {
  const variable = operands.filter(({ kind }) => kind !== 'constant');
  const uncast = variable.map((operand) => (operand.kind === 'bitcast' ? operand.operands[0].type : type));
  const [inner] = uncast;
  if (inner.element === type.element || inner.bits !== type.bits) return undefined;
  if (uncast.some(({ element }) => element !== inner.element)) return undefined;
  const recast = operands.map((operand) => builder.bitcast(operand, withLanes(inner, operand.type.lanes)));
  return builder.bitcast(builder.shuffle(recast, picks), type);
}

export function foldLookup({ operands: [table, indices] }: Instruction, builder: Builder): Value | undefined {
  return indices.kind === 'constant' ? builder.shuffle([table], lookupPicks(indices)) : undefined;
}
