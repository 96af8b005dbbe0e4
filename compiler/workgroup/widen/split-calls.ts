// A vector that a caller holds as components crosses a call _split_: first one component of every work-item, then the
// next. The transposing is then in the callee, once for all its calls, and folds away if that holds components too.
import type { Linearization } from '../../analysis/uniformity/linearization.ts';
import type { Instruction, Value } from '../../ir/nodes.ts';
import { range } from '../../ir/types.ts';
import type { Lanes } from './lanes.ts';

/** Which values of a call are split. */
export interface Splitting {
  readonly operands: readonly boolean[];
  readonly result: boolean;
}

export const NO_SPLITTING: Splitting = { operands: [], result: false };

export function splittingOf(call: Instruction, { usedWhole }: Linearization): Splitting {
  // Narrower components do not fill a part at the width of a call.
  const maySplit = ({ type }: Value): boolean => call.kind === 'call' && type.lanes > 1 && type.bits >= 32;
  const isJoined = (value: Value): boolean =>
    value.kind === 'shuffle' && value.operands.some(({ type }) => type.lanes === 1);
  return {
    operands: call.operands.map((operand) => maySplit(operand) && isJoined(operand)),
    result: maySplit(call) && !usedWhole.has(call),
  };
}

export function split({ builder, width }: Lanes, vector: Value): Value {
  const components = vector.type.lanes / width;
  const picks = (component: number): number[] => range(width).map((item) => item * components + component);
  return builder.join(range(components).map((component) => builder.shuffle([vector], picks(component))));
}

/** The inverse of `split`, for the values of neighbouring chunks of `width` work-items each. */
export function unsplit({ builder, width }: Lanes, chunks: Value[]): Value {
  const { lanes } = chunks[0].type;
  const components = lanes / width;
  const pick = (lane: number): number => (lane % components) * width + Math.floor(lane / components);
  return builder.shuffle(
    [builder.join(chunks)],
    chunks.flatMap((_, chunk) => range(lanes).map((lane) => chunk * lanes + pick(lane))),
  );
}
