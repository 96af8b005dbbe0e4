// Seeded choices, with constants that favour the edges where rules go wrong.
import { constant, floatToBits } from '../../compiler/ir/constants.ts';
import type { Constant } from '../../compiler/ir/nodes.ts';
import type { Type } from '../../compiler/ir/types.ts';

const FLOATS = [
  0,
  -0,
  1,
  -1,
  2,
  0.5,
  -0.25,
  0.1,
  0.7,
  3,
  2.5,
  255,
  2 ** 24,
  2 ** 31,
  1e-40,
  3e38,
  1e300,
  Infinity,
  -Infinity,
  NaN,
];

export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = seed;
  }

  below(limit: number): number {
    this.state = (this.state + 0x9e37_79b9) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 16), 0x85eb_ca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2_ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) % limit;
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  constant(type: Type): Constant {
    const first = this.lane(type);
    const isUniform = !this.oneIn(4);
    return constant(
      type,
      Array.from({ length: type.lanes }, () => (isUniform ? first : this.lane(type))),
    );
  }

  private lane({ bits, isFloat }: Type): bigint {
    if (isFloat && this.oneIn(3)) return floatToBits((this.below(2 ** 31) - 2 ** 30) / 1e7, bits);
    if (isFloat) return floatToBits(this.pick(FLOATS), bits);
    const near = BigInt(this.below(3) - 1);
    return this.pick([
      () => near,
      () => BigInt(this.below(bits + 2)),
      () => BigInt(this.pick([bits, bits / 2, bits / 4, bits - 1].map(Math.floor))),
      () => (1n << BigInt(this.below(bits))) + near,
      () => this.pick([1n, -1n]) * (1n << BigInt(this.pick([7, 8, 15, 16, 31, 32, bits - 1]))) + near,
      () => (BigInt(this.below(2 ** 32)) << 32n) | BigInt(this.below(2 ** 32)),
    ])();
  }
}
