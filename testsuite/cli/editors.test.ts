// The settings that docs/editors.md gives must stay true of the compiler.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { clwasm, enterFolder } from './terminal.ts';

const PAGE = readFileSync(new URL('../../docs/editors.md', import.meta.url), 'utf8');

test('the problem matcher finds each error and warning', async () => {
  const { args, problemMatcher } = JSON.parse(/```json(.*?)```/s.exec(PAGE)[1]).tasks[0];
  enterFolder({ 'my kernels/k.cl': 'void f(void) { int x; }\nconstant int y = z;' });
  const { log } = await clwasm(args.slice(1, -1).join(' '), 'my kernels/k.cl');
  const found = [...log.matchAll(new RegExp(problemMatcher.pattern.regexp, 'gm'))].map((match) => match.slice(1, 5));
  expect(found.sort()).toEqual([
    ['my kernels/k.cl', '1', '20', 'warning'],
    ['my kernels/k.cl', '2', '18', 'error'],
  ]);
});

test("the macros that are given to clangd, and taken from it, are as the compiler's", async () => {
  const given = [...PAGE.matchAll(/-D(_\w+|cl_\w+)=(\d+)/g)];
  const taken = /-cl-ext=-(.*)/.exec(PAGE)[1].split(',-');
  enterFolder({ 'k.cl': [...given.map(([, name]) => name), ...taken].join(' ') });
  const { out } = await clwasm('compile -E -cl-std=CL3.0 k.cl');
  expect(out).toContain([...given.map(([, , value]) => value), ...taken].join(' '));
});
