// The large programs that compile in a second or two. `npm run limits` runs all of them.
import { test } from 'vitest';
import { checkAnswers, checkRefusal, compileGiant } from './attempt.ts';
import { EXCESSES } from './excesses.ts';
import { GIANTS } from './giants.ts';

test.each([
  'a table of 200,000 constants',
  'a switch of 1,500 cases',
  'a hash of 64 unrolled rounds',
  "'if's nested 250 deep",
  'loops nested 100 deep',
  'a polynomial nested 250 deep',
])('%s gives the right answers', async (name) => {
  const giant = GIANTS[name]();
  await checkAnswers(giant, compileGiant(giant.source));
});

test.each(Object.keys(EXCESSES))('%s gets a diagnostic', (name) => checkRefusal(EXCESSES[name]()));
