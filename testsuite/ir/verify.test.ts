import { expect, test } from 'vitest';
import { readModule } from '../../compiler/ir/text/read.ts';
import { verifyModule } from '../../compiler/ir/verify.ts';

test.each([
  ['%x:i32 = add %a, 1:i64 | return %x', 'add: cannot take (i32, i64) and give i32'],
  ['%x:i1 = add %c, %c | return 0', 'add: cannot take'],
  ['%x:i32 = fadd %a, %a | return %x', 'fadd: cannot take'],
  ['%x:i1 = trunc %a | return 0', 'trunc: cannot take'],
  ['%x:i16 = zext %a | return 0', 'zext: cannot take'],
  ['%x:f64 = bitcast %a | return 0', 'bitcast: cannot take'],
  ['%x:i32x2 = shuffle [0 2] %a, %a | return 0', 'shuffle [0 2]: cannot take'],
  ['store global %a, %c | return 0', 'store global: cannot take'],
  ['%x:i32 = call @f %a | return %x', 'call @f: cannot take'],
  ['return', 'return cannot take ()'],
  ['jump next(%c) | next(%p:i32): | return %p', 'an edge passes (i1) for (i32)'],
  ['jump entry(%a, %c)', 'an edge leads to the entry block'],
  ['jump next | next: | %s:i32 = slot size 4 alignment 4 | return %s', 'not in the entry block'],
  ['branch %c, arm, join | arm: | %x:i32 = add %a, 1 | jump join | join: | return %x', 'not dominated'],
])('refuses %s', (body, message) => {
  const module = readModule(`function @f i32 {\nentry(%a:i32, %c:i1):\n${body.replaceAll('|', '\n')}\n}`);
  expect(() => verifyModule(module)).toThrow(message);
});
