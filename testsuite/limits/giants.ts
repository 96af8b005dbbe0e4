// Large programs that somebody might really write or generate, each with a model of it in JavaScript.

export interface Giant {
  /** Defines `test(global uint *out, global const uint *in, uint n)`. */
  readonly source: string;
  /** What the work-item `i` gives for its input `x`. It is taken modulo 2^32. */
  readonly model: (x: number, i: number, input: Uint32Array) => number;
}

export const GROUP_SIZE = 24;
export const UNIFORM_ARGUMENT = 1234;

/** `body` sees its input as `x`, and leaves its result in `r`. */
export function kernel(body: string, before = ''): string {
  return `${before}
kernel void test(global uint *out, global const uint *in, uint n) {
  uint i = get_global_id(0), x = in[i], r = 0;
  ${body}
  out[i] = r;
}`;
}

export function repeat(count: number, line: (index: number) => string, separator = '\n'): string {
  return Array.from({ length: count }, (_, index) => line(index)).join(separator);
}

function fold(count: number, start: number, step: (value: number, index: number) => number): number {
  let value = start;
  for (let index = 0; index < count; index++) value = step(value, index) >>> 0;
  return value;
}

export const scramble = (index: number): number => (Math.imul(index + 1, 0x9e37_79b1) ^ (index >>> 3)) >>> 0;
const rotate = (value: number, count: number): number => (value << count) | (value >>> (32 - count));

function table(count: number, space: 'constant' | 'private'): Giant {
  const definition = `${space} const uint table[] = { ${repeat(count, (k) => `${scramble(k)}u`, ',\n')} };`;
  const use = `r = table[x % ${count}];`;
  return {
    source: space === 'constant' ? kernel(use, definition) : kernel(definition + use),
    model: (x) => scramble(x % count),
  };
}

function elseIfs(count: number, key: 'n' | 'x'): Giant {
  const arms = repeat(count, (k) => `if (key == ${k}) r = x * ${k + 3} + in[${k % GROUP_SIZE}];`, '\nelse ');
  return {
    source: kernel(`uint key = ${key} % ${count + 10};\n${arms}\nelse r = 7;`),
    model: (x, _, input) => {
      const k = (key === 'n' ? UNIFORM_ARGUMENT : x) % (count + 10);
      return k < count ? Math.imul(x, k + 3) + input[k % GROUP_SIZE] : 7;
    },
  };
}

function cases(count: number): Giant {
  return {
    source: kernel(
      `switch (x % ${count}) {\n${repeat(count, (k) => `case ${k}: r = (x ^ ${scramble(k)}u) + ${k}; break;`)}\n}`,
    ),
    model: (x) => (x ^ scramble(x % count)) + (x % count),
  };
}

function choices(count: number): Giant {
  return {
    source: kernel(`uint key = x % ${count};\nr = ${repeat(count, (k) => `key == ${k} ? x + ${scramble(k)}u :`)} 0;`),
    model: (x) => x + scramble(x % count),
  };
}

function earlyReturns(count: number): Giant {
  const tests = repeat(count, (k) => `if (x % ${count} == ${k}) { out[i] = ${scramble(k)}u; return; }`);
  return { source: kernel(tests), model: (x) => scramble(x % count) };
}

function terms(count: number): Giant {
  return {
    source: kernel(`r = ${repeat(count, (k) => `(x ^ ${scramble(k)}u) * ${k + 2}`, ' +\n')};`),
    model: (x) => fold(count, 0, (sum, k) => sum + Math.imul(x ^ scramble(k), k + 2)),
  };
}

/** Every partial sum is a whole number below 2^24, and so exact. */
function floatTerms(count: number): Giant {
  return {
    source: kernel(`r = ${repeat(count, (k) => `(float)(in[i + ${k % 100}] & 63) * ${k % 50}.0f`, ' +\n')};`),
    model: (_, i, input) => fold(count, 0, (sum, k) => sum + (input[i + (k % 100)] & 63) * (k % 50)),
  };
}

function conjunction(count: number): Giant {
  return {
    source: kernel(`r = ${repeat(count, (k) => `in[i + ${k % 100}] % ${4 * count} != ${k}`, ' &&\n')};`),
    model: (_, i, input) => fold(count, 1, (all, k) => all & Number(input[i + (k % 100)] % (4 * count) !== k)),
  };
}

/** Each work-item fills a row of local memory, so that its stores are neighbours and those of its lanes are not. */
function stores(count: number): Giant {
  const start = `local uint rows[${GROUP_SIZE}][${count}]; local uint *row = rows[get_local_id(0)];`;
  return {
    source: kernel(`${start}\n${repeat(count, (k) => `row[${k}] = x ^ ${scramble(k)}u;`)}\nr = row[x % ${count}];`),
    model: (x) => x ^ scramble(x % count),
  };
}

/** All of them are live at once, across a barrier. */
function variables(count: number): Giant {
  const definitions = repeat(count, (k) => `uint v${k} = in[(x + ${k}) % 100];`);
  return {
    source: kernel(`${definitions}\nbarrier(CLK_LOCAL_MEM_FENCE);\n${repeat(count, (k) => `r = r * 3 + v${k};`)}`),
    model: (x, _, input) => fold(count, 0, (r, k) => 3 * r + input[((x + k) >>> 0) % 100]),
  };
}

/** As a generated scanner has it: any state may follow any other, so its loops have many ways in. */
function stateMachine(count: number): Giant {
  const next = (k: number, bit: number): number => scramble(2 * k + bit) % count;
  const state = (k: number): string =>
    `s${k}: r = r * 3 + ${k}; if (step == 32) goto end; if (x >> step++ & 1) goto s${next(k, 1)}; goto s${next(k, 0)};`;
  return {
    source: kernel(`uint step = 0;\n${repeat(count, state)}\nend:`),
    model: (x) => {
      let k = 0;
      return fold(32, 0, (r, step) => 3 * r + (k = next(k, (x >>> step) & 1)));
    },
  };
}

/** The rounds have the shape of SHA-256's, with a schedule of 16 words in an array. */
function hash(rounds: number): Giant {
  const at = (round: number, place: number): number => (place - round) & 7;
  const round = (k: number): string =>
    `ROUND(${repeat(8, (place) => `s${at(k, place)}`, ', ')}, ${k}, ${scramble(k)}u)`;
  const macro = `#define ROUND(a, b, c, d, e, f, g, h, k, salt) \\
    w[k & 15] += w[k + 9 & 15] + (rotate(w[k + 1 & 15], 25u) ^ w[k + 14 & 15] >> 3); \\
    h += (rotate(e, 26u) ^ rotate(e, 21u) ^ rotate(e, 7u)) + bitselect(g, f, e) + salt + w[k & 15]; \\
    d += h; \\
    h += (rotate(a, 30u) ^ rotate(a, 19u) ^ rotate(a, 10u)) + (a & b ^ a & c ^ b & c);`;
  const start = `uint ${repeat(8, (k) => `s${k} = x + ${k}`, ', ')};
    uint w[16] = { ${repeat(16, (k) => `in[i + ${k}]`, ', ')} };`;
  return {
    source: kernel(`${start}\n${repeat(rounds, round)}\nr = ${repeat(8, (k) => `s${k}`, ' ^ ')};`, macro),
    model: (x, i, input) => {
      const state = Uint32Array.from({ length: 8 }, (_, k) => x + k);
      const w = input.slice(i, i + 16);
      for (let k = 0; k < rounds; k++) {
        const [a, b, c, , e, f, g] = state.map((_, place) => state[at(k, place)]);
        w[k & 15] += w[(k + 9) & 15] + (rotate(w[(k + 1) & 15], 25) ^ (w[(k + 14) & 15] >>> 3));
        state[at(k, 7)] +=
          (rotate(e, 26) ^ rotate(e, 21) ^ rotate(e, 7)) + ((g & ~e) | (f & e)) + scramble(k) + w[k & 15];
        state[at(k, 3)] += state[at(k, 7)];
        state[at(k, 7)] += (rotate(a, 30) ^ rotate(a, 19) ^ rotate(a, 10)) + ((a & b) ^ (a & c) ^ (b & c));
      }
      return state.reduce((left, right) => left ^ right);
    },
  };
}

/** In each step, every work-item takes its neighbour's value. `guard` comes before each barrier. */
function barriers(count: number, guard: (step: number) => string = () => ''): Giant {
  const step = (k: number): string =>
    `ring[${k % 2}][l] = r; ${guard(k)} barrier(CLK_LOCAL_MEM_FENCE);
    r = ring[${k % 2}][(l + 1) % ${GROUP_SIZE}] * 3 + ${k};`;
  return {
    source: kernel(`local uint ring[2][${GROUP_SIZE}]; uint l = get_local_id(0); r = x;\n${repeat(count, step)}`),
    model: (_, i, input) => fold(count, input[i - (i % GROUP_SIZE) + ((i + count) % GROUP_SIZE)], (r, k) => 3 * r + k),
  };
}

function nestedIfs(depth: number): Giant {
  const opening = repeat(depth, (k) => `if (x % ${depth + 1} > ${k}) { r = r * 3 + ${k};`);
  return { source: kernel(opening + '}'.repeat(depth)), model: (x) => fold(x % (depth + 1), 0, (r, k) => 3 * r + k) };
}

/** A loop makes one trip, or none, and the compiler cannot tell which. */
function nestedLoops(depth: number): Giant {
  const loop = (k: number): string =>
    `for (uint k = 0; k < (x % ${depth + 1} > ${k}) * (n - ${UNIFORM_ARGUMENT - 1}); k++) { r = r * 3 + ${k};`;
  return { source: kernel(repeat(depth, loop) + '}'.repeat(depth)), model: nestedIfs(depth).model };
}

function loopsInARow(count: number): Giant {
  return {
    source: kernel(repeat(count, (k) => `for (uint k = 0; k < (x >> ${k % 30} & 3); k++) r = r * 3 + ${k};`)),
    model: (x) => fold(count, 0, (r, k) => fold((x >>> (k % 30)) & 3, r, (inner) => 3 * inner + k)),
  };
}

function horner(depth: number): Giant {
  return {
    source: kernel(`r = ${repeat(depth, (k) => `${k} + x * (`, '')}1${')'.repeat(depth)};`),
    model: (x) => fold(depth, 1, (r, k) => depth - 1 - k + Math.imul(x, r)),
  };
}

function callChain(depth: number): Giant {
  const links = repeat(depth, (k) => `uint f${k + 1}(uint x) { return (f${k}(x) ^ ${scramble(k)}u) * 3; }`);
  return {
    source: kernel(`r = f${depth}(x);`, `uint f0(uint x) { return x; }\n${links}`),
    model: (x) => fold(depth, x, (r, k) => 3 * (r ^ scramble(k))),
  };
}

/** Inlined, it would have 2^depth copies of `leaf`. A run takes one path through it. */
export function callTree(depth: number, attribute = '', leaf = ''): Giant {
  const level = (k: number): string =>
    `${attribute} uint f${k + 1}(uint x, uint n) {
      return n >> ${k % 32} & 1 ? f${k}(x * 3, n) + ${k} : f${k}(x + 5, n) ^ ${k};
    }`;
  const model = (k: number, x: number): number => {
    if (k < 0) return x;
    return (UNIFORM_ARGUMENT >>> (k % 32)) & 1
      ? (model(k - 1, Math.imul(x, 3)) + k) | 0
      : model(k - 1, (x + 5) | 0) ^ k;
  };
  return {
    source: kernel(`r = f${depth}(x, n);`, `uint f0(uint x, uint n) { ${leaf} return x; }\n${repeat(depth, level)}`),
    model: (x) => model(depth - 1, x),
  };
}

export const GIANTS: Readonly<Record<string, () => Giant>> = {
  'a table of 200,000 constants': () => table(200_000, 'constant'),
  'a private table of 20,000 constants': () => table(20_000, 'private'),
  "1,500 'else if's on an argument": () => elseIfs(1500, 'n'),
  "1,500 'else if's on each work-item's value": () => elseIfs(1500, 'x'),
  'a switch of 1,500 cases': () => cases(1500),
  "a chain of 1,500 '?:'s": () => choices(1500),
  '1,500 early returns': () => earlyReturns(1500),
  'a sum of 5,000 integer terms': () => terms(5000),
  'a sum of 5,000 float terms': () => floatTerms(5000),
  "5,000 tests joined by '&&'": () => conjunction(5000),
  '5,000 neighbouring stores': () => stores(5000),
  '2,000 live variables': () => variables(2000),
  "a machine of 300 states and 'goto's": () => stateMachine(300),
  'a hash of 64 unrolled rounds': () => hash(64),
  'a hash of 1,024 unrolled rounds': () => hash(1024),
  '300 barriers': () => barriers(300),
  '100 barriers, each under a condition': () => barriers(100, (k) => `if (n != ${k})`),
  "'if's nested 250 deep": () => nestedIfs(250),
  'loops nested 100 deep': () => nestedLoops(100),
  '500 loops in a row': () => loopsInARow(500),
  'a polynomial nested 250 deep': () => horner(250),
  'a chain of 2,000 calls': () => callChain(2000),
  'a tree of 2^40 calls': () => callTree(40),
  'a tree of 2^40 calls that ask to be inlined': () => callTree(40, '__attribute__((always_inline))'),
};
