import { test } from 'vitest';
import { expectLanewise, SHAPES, type Call } from './lanewise.ts';
import { bitsOf, INTEGERS, saturate, unsignedOf, wrap, type IntegerName } from './numbers.ts';

type Definition = (...args: bigint[]) => bigint | undefined;

function call(name: string, parameters: IntegerName[], result: IntegerName, definition: Definition): Call {
  return {
    name,
    parameters,
    result,
    reference(args) {
      const exact = definition(...args.map(BigInt));
      return exact === undefined ? undefined : wrap(result, exact);
    },
  };
}

function callsOn(type: IntegerName): Call[] {
  const bits = BigInt(bitsOf(type));
  const unsigned = unsignedOf(type);
  const digits = (x: bigint) => wrap(unsigned, x).toString(2).padStart(bitsOf(type), '0');
  const definitions: Record<string, Definition> = {
    add_sat: (x, y) => saturate(type, x + y),
    sub_sat: (x, y) => saturate(type, x - y),
    mad_sat: (a, b, c) => saturate(type, a * b + c),
    hadd: (x, y) => (x + y) >> 1n,
    rhadd: (x, y) => (x + y + 1n) >> 1n,
    min: (x, y) => (y < x ? y : x),
    max: (x, y) => (x < y ? y : x),
    clamp: (x, low, high) => (low > high ? undefined : x < low ? low : x > high ? high : x),
    mul_hi: (x, y) => (x * y) >> bits,
    mad_hi: (a, b, c) => ((a * b) >> bits) + c,
    clz: (x) => BigInt(`${digits(x)}1`.indexOf('1')),
    ctz: (x) => bits - BigInt(`1${digits(x)}`.lastIndexOf('1')),
    popcount: (x) => BigInt(digits(x).replaceAll('0', '').length),
    rotate(x, count) {
      const places = Number(count & (bits - 1n));
      return BigInt(`0b${digits(x).slice(places)}${digits(x).slice(0, places)}`);
    },
  };
  if (bits === 32n) {
    const fits = (x: bigint) => x === (type === 'int' ? BigInt.asIntN(24, x) : BigInt.asUintN(24, x));
    definitions.mul24 = (x, y) => (fits(x) && fits(y) ? x * y : undefined);
    definitions.mad24 = (x, y, z) => (fits(x) && fits(y) ? x * y + z : undefined);
  }
  const wider = INTEGERS[INTEGERS.indexOf(type) + 2];
  return [
    ...Object.entries(definitions).map(([name, exact]) => call(name, Array(exact.length).fill(type), type, exact)),
    call('abs', [type], unsigned, (x) => (x < 0n ? -x : x)),
    call('abs_diff', [type, type], unsigned, (x, y) => (x < y ? y - x : x - y)),
    ...(wider ? [call('upsample', [type, unsigned], wider, (high, low) => (high << bits) | low)] : []),
  ];
}

test.each(SHAPES)('integer functions match their definitions on $lanes lanes at width $width', (shape) =>
  expectLanewise(INTEGERS.flatMap(callsOn), shape),
);
