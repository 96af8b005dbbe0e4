// Making and reading constants. They hold bit patterns, so that NaN payloads and signed zeros survive.
import { type Constant, type Value, newConstant } from './nodes.ts';
import { I1, I32, type Type, range } from './types.ts';

const interned = new Map<string, WeakRef<Constant>>();
const collected = new FinalizationRegistry<string>((key) => {
  if (!interned.get(key)?.deref()) interned.delete(key);
});

/** Most constants are small numbers, which are kept for good and found without a key. */
const SMALL = 256;
const small = new Map<Type, Constant[]>();

function intern(type: Type, key: string, lanes: () => readonly bigint[]): Constant {
  let value = interned.get(key)?.deref();
  if (!value) {
    value = newConstant(type, lanes());
    interned.set(key, new WeakRef(value));
    collected.register(value, key);
  }
  return value;
}

/** A constant from the bit pattern of each lane. Patterns are cut to the width of a lane. */
export function constant(type: Type, patterns: readonly bigint[]): Constant {
  const cut = patterns.map((pattern) => BigInt.asUintN(type.bits, pattern));
  return cut.every((lane) => lane === cut[0])
    ? integer(type, cut[0])
    : intern(type, `${type.name} ${cut.join()}`, () => cut);
}

/** The same integer, or bit pattern, in every lane. */
export function integer(type: Type, value: number | bigint): Constant {
  const make = (): Constant => {
    const pattern = BigInt.asUintN(type.bits, BigInt(value));
    return intern(type, `${type.name} ${pattern}`, () => range(type.lanes).map(() => pattern));
  };
  const index = Number(value) + 1;
  if (!(index >= 0 && index < SMALL)) return make();
  let known = small.get(type);
  if (!known) small.set(type, (known = new Array<Constant>(SMALL)));
  return (known[index] ??= make());
}

/** The same number, rounded to the type, in every lane. */
export function float(type: Type, value: number): Constant {
  return integer(type, floatToBits(value, type.bits));
}

export function int32(value: number | bigint): Constant {
  return integer(I32, value);
}

export function boolean(value: boolean): Constant {
  return integer(I1, value ? 1 : 0);
}

export function zero(type: Type): Constant {
  return integer(type, 0);
}

export function allOnes(type: Type): Constant {
  return integer(type, -1);
}

/** The pattern that all lanes of a constant share, if it is a constant and they do. */
export function patternOf(value: Value): bigint | undefined {
  if (value.kind !== 'constant') return undefined;
  const { lanes } = value;
  for (let lane = 1; lane < lanes.length; lane++) if (lanes[lane] !== lanes[0]) return undefined;
  return lanes[0];
}

/** As `patternOf`, read as a signed integer. */
export function signedOf(value: Value): bigint | undefined {
  const pattern = patternOf(value);
  return pattern === undefined ? undefined : BigInt.asIntN(value.type.bits, pattern);
}

const scratch = new DataView(new ArrayBuffer(8));

/** NaN always gives the positive quiet NaN, whose bits engines otherwise choose for themselves. */
export function floatToBits(value: number, bits: number): bigint {
  if (Number.isNaN(value)) return bits === 32 ? 0x7fc0_0000n : 0x7ff8_0000_0000_0000n;
  if (bits === 32) {
    scratch.setFloat32(0, value);
    return BigInt(scratch.getUint32(0));
  }
  scratch.setFloat64(0, value);
  return scratch.getBigUint64(0);
}

export function bitsToFloat(pattern: bigint, bits: number): number {
  if (bits === 32) {
    scratch.setUint32(0, Number(pattern));
    return scratch.getFloat32(0);
  }
  scratch.setBigUint64(0, pattern);
  return scratch.getFloat64(0);
}
