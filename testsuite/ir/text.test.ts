import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cloneFunction } from '../../compiler/ir/clone.ts';
import { constant } from '../../compiler/ir/constants.ts';
import { printConstant, readConstant } from '../../compiler/ir/text/literals.ts';
import { printFunction, printModule } from '../../compiler/ir/text/print.ts';
import { readFunction, readModule } from '../../compiler/ir/text/read.ts';
import { typeOf } from '../../compiler/ir/types.ts';
import { verifyModule } from '../../compiler/ir/verify.ts';

const EVERYTHING = `addresses 64
variable @table constant size 12 alignment 4 internal bytes 0000803f00000000 relocate 4 @"odd; name"
variable @"odd; name" local size 64 alignment 16

function @"half(float)" f32 internal elementwise inline always {
b0(%0:f32):
  %1:f32 = fmul %0, 0.5
  return %1
}

function @k void {
  kernel {"name":"k","parameters":[],"attributes":"a;b","uniformGroups":true}
b0:
  %0:i32 = slot size 16 alignment 4
  %1:i32 = address @table
  %2:i32 = query global_id 1
  %3:i32 = base launch
  jump b1(0)
b1(%4:i32) unroll Infinity:
  %5:f32 = load constant volatile %1
  %6:f32 = call @"half(float)" %5
  %7:f32x2 = shuffle [1 0] %6, -0.0
  %8:f32x2 = map @"half(float)" %7
  %9:i1x2 = flt %8, [1e+30 0x7fc00001]:f32x2
  %10:i1 = any %9
  %11:f32x2 = select %9, %8, Infinity:f32x2
  %12:i64 = bitcast %11
  %13:i64 = atomic cmpxchg global %3, %12, -1:i64
  %14:i32 = trunc %13
  %15:i32 = clz %14
  %16:i8x2 = gather local %3, [0 4]:i32x2
  scatter private %0, 0:i32x2, %16
  store generic %0, %4
  %17:i8x2 = exchange xor %16, 1
  fence
  rendezvous
  barrier
  branch %10, b1(%15), b2
b2:
  branch true, b3, b4
b3:
  return
b4:
  trap
}
`;

describe('the text form', () => {
  test('holds every kind of node', () => {
    const module = readModule(EVERYTHING);
    verifyModule(module);
    expect(printModule(module)).toBe(EVERYTHING);
    expect([...module.variables.get('table').bytes]).toEqual([0, 0, 0x80, 0x3f, 0, 0, 0, 0]);
  });

  test('keeps the bits of every constant', () => {
    const elements = fc.constantFrom('i1', 'i8', 'i16', 'i32', 'i64', 'f32', 'f64');
    const patterns = fc.array(fc.bigInt(0n, 2n ** 64n - 1n), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(elements, patterns, (element, lanes) => {
        const value = constant(typeOf(element, lanes.length), lanes);
        expect(readConstant(printConstant(value))).toBe(value);
      }),
      { seed: 1, numRuns: 1000 },
    );
  });

  test.each([
    ['b0:\n  return %x\n}', 'line 3 of the IR: %x is not defined above'],
    ['b0:\n  jump away\n}', 'there is no block away'],
    ['b0:\n  %0:i33 = add 1, 2', "'i33' is not a type"],
    ['b0:\n  %0:i32 = plus 1, 2', "'plus' is not an operation"],
    ['b0:\n  return', 'the IR ends inside a function'],
  ])('names the fault in %j', (body, message) => {
    expect(() => readFunction(`function @f void {\n${body}`)).toThrow(message);
  });
});

test('a clone prints as its original and shares no instruction with it', () => {
  const original = readModule(EVERYTHING).functions.get('k');
  const text = printFunction(original);
  const copy = cloneFunction(original);
  expect(printFunction(copy)).toBe(text);
  for (const block of copy.blocks) for (const instruction of block.instructions) instruction.operands.length = 0;
  expect(printFunction(original)).toBe(text);
});
