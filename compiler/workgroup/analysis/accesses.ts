// How the lanes of a step reach memory. The cost model, the widener and the report all read this one decision.
import { GUARD_BYTES } from '../../../runtime/format/launch.ts';
import type { Value } from '../../ir/nodes.ts';
import { byteSize } from '../../ir/types.ts';
import { type Access, accessedType } from '../../optimize/analysis/places.ts';
import type { Divergence } from './divergence.ts';
import { likelyStrides, magnitude } from './likely.ts';
import { UNIFORM } from './shapes.ts';

export type Pattern =
  /** One access serves all lanes. Of several values to store, the last lane's stands. */
  | { readonly kind: 'uniform' }
  /** One vector access covers the span of all lanes, with a shuffle unless the stride is the size. */
  | { readonly kind: 'span'; readonly stride: number }
  /** A test at run time chooses between `likely` and an access for each lane. */
  | { readonly kind: 'tested'; readonly likely: number }
  /** An access for each lane. */
  | { readonly kind: 'lanes' };

export class Accesses {
  private readonly divergence: Divergence;
  private likely: Map<Value, bigint> | undefined;

  constructor(divergence: Divergence) {
    this.divergence = divergence;
  }

  patternOf(access: Access): Pattern {
    const { body, shapeOf, width } = this.divergence;
    const [address] = access.operands;
    const shape = shapeOf(address);
    if (shape === UNIFORM) return { kind: 'uniform' };
    if (typeof shape === 'bigint') {
      return fitsSpan(access, shape, width) ? { kind: 'span', stride: Number(shape) } : { kind: 'lanes' };
    }
    this.likely ??= likelyStrides(body, shapeOf, width);
    const likely = this.likely.get(address);
    const isWorthTest =
      likely === BigInt(byteSize(accessedType(access))) || (likely === UNIFORM && access.kind === 'load');
    return isWorthTest ? { kind: 'tested', likely: Number(likely) } : { kind: 'lanes' };
  }
}

function fitsSpan(access: Access, stride: bigint, width: number): boolean {
  const type = accessedType(access);
  const size = byteSize(type);
  const distance = Number(magnitude(stride));
  if (distance * width > GUARD_BYTES) return false;
  if (distance === size) return true;
  // A store must leave the gaps alone. A load may read them, which pays while a `v128` holds several lanes.
  return access.kind === 'load' && distance % (type.bits / 8) === 0 && distance <= Math.min(8, 4 * size);
}
