// Seeded random choices, and lane values that lean towards the edges of their types.
import { constant, floatToBits, integer } from '../../compiler/ir/constants.ts';
import type { Constant } from '../../compiler/ir/nodes.ts';
import type { Type } from '../../compiler/ir/types.ts';

const SMALL_INTEGERS = [0, 1, 2, 3, 7, 8, 9, 10, 16, 24, 31, 32, 33, 63, 64, 100, 255, -1, -2, -3, -8];
const FLOATS = [0, 0.1, 0.25, 0.49999997, 0.5, 0.7, 1, 1.5, 2, 2.5, 3, 127.5, 128, 255, 255.5, 256, 32768, 65535.5];
const EXTREME_FLOATS = [0, 5e-324, 1e-40, 3e38, 1e300, Infinity, NaN];

export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = seed;
  }

  /** A whole number from 0 up to, but without, `limit`, which is at most 2^32. */
  below(limit: number): number {
    this.state = (this.state + 0x9e37_79b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x21f0_aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a_2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % limit;
  }

  oneIn(odds: number): boolean {
    return this.below(odds) === 0;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  pattern({ bits, isFloat }: Type): bigint {
    const noise = (BigInt(this.below(2 ** 32)) << 32n) | BigInt(this.below(2 ** 32));
    const nudge = BigInt(this.below(3) - 1);
    const sign = this.pick([1, -1]);
    const kind = bits === 1 ? 0 : this.below(5);
    if (kind === 0) return noise;
    if (isFloat) {
      if (kind === 1) return floatToBits(sign * 2 ** this.pick([22, 23, 24, 31, 32, 52, 63, 64]), bits) + nudge;
      if (kind === 2) return floatToBits((sign * this.below(4000)) / this.pick([2, 7, 1000]), bits);
      return floatToBits(sign * this.pick(kind === 3 ? FLOATS : EXTREME_FLOATS), bits);
    }
    if (kind === 1) return BigInt(this.pick(SMALL_INTEGERS));
    if (kind === 2) return (1n << BigInt(this.pick([bits - 1, bits - 1, bits / 2, bits / 2 - 1, bits / 4]))) + nudge;
    return (
      BigInt(sign) * (kind === 3 ? (1n << BigInt(this.below(bits))) + nudge : noise >> BigInt(63 - this.below(bits)))
    );
  }

  /** Mostly the same in all lanes, as the constants in programs are. */
  constant(type: Type): Constant {
    return this.oneIn(4) ? this.varied(type) : integer(type, this.pattern(type));
  }

  varied(type: Type): Constant {
    return constant(
      type,
      Array.from({ length: type.lanes }, () => this.pattern(type)),
    );
  }
}
