// Programs that go past a limit, each with what its diagnostic must say.
import { callTree, kernel, repeat } from './giants.ts';

export interface Excess {
  readonly source: string;
  readonly message: RegExp;
}

const DEEP = 100_000;

function nested(opening: string, middle: string, closing: string, depth: number): string {
  return opening.repeat(depth) + middle + closing.repeat(depth);
}

const doubling = (count: number): string => repeat(count, (k) => `#define M${k + 1} M${k} + M${k}`);

export const EXCESSES: Readonly<Record<string, () => Excess>> = {
  '100,000 parentheses': () => ({ source: kernel(`r = ${nested('(', 'x', ')', DEEP)};`), message: /nested more than/ }),
  '5,000 nested blocks': () => ({ source: kernel(nested('{', 'r++;', '}', 5000)), message: /nested more than/ }),
  "100,000 'if's without braces": () => ({
    source: kernel(nested('if (x) ', 'r++;', '', DEEP)),
    message: /nested more than/,
  }),
  '100,000 unary operators': () => ({ source: kernel(`r = ${'~'.repeat(DEEP)}x;`), message: /nested more than/ }),
  'a macro that doubles 60 times': () => ({
    source: kernel('r = M60;', `#define M0 x\n${doubling(60)}`),
    message: /more than \d+ (steps|tokens)/,
  }),
  'a file that includes itself': () => ({ source: '#include __FILE__\n', message: /'#include' is nested more than/ }),
  'an array of 16 GiB': () => ({ source: kernel('uint all[65536][65536]; r = all[x][x];'), message: /too large/ }),
  'a tree of 2^40 calls with a barrier': () => ({
    source: callTree(40, '', 'barrier(CLK_LOCAL_MEM_FENCE);').source,
    message: /too large/,
  }),
};
