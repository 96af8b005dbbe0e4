// Index arithmetic as real kernels have it: strides, clamps, and quotients and remainders of ids. Bounds are carried
// along, so an index that is in range needs no mask that would hide its shape from the compiler.
import { type Code, code, replaceable } from '../fragment.ts';
import { UINT } from '../types.ts';
import { condition, expression } from './expressions.ts';
import { type Index, type Scope, choose, has, pickRecent } from './scope.ts';

const FACTORS = [2, 2, 3, 4, 4, 5, 8, 16, -1, -1, -2];
const PERIODS = [2, 3, 4, 7, 8, 16, 32, 64, 128, 150];
const LARGEST = 1 << 14;

export function fixed(value: number): Index {
  return { code: value < 0 ? `(${value})` : value, min: value, max: value, isUniform: true };
}

/** The result lies among `bounds`. */
function derive(content: Code, bounds: readonly number[], ...operands: Index[]): Index {
  const [min, max] = [Math.min(...bounds), Math.max(...bounds)];
  const isUniform = operands.every((operand) => operand.isUniform);
  return { code: replaceable(content, `(${min})`), min, max, isUniform };
}

/** For an operation that never changes direction in either operand. */
function monotonic(content: Code, left: Index, right: Index, operate: (a: number, b: number) => number): Index {
  const corners = [left.min, left.max].flatMap((a) => [operate(a, right.min), operate(a, right.max)]);
  return derive(content, corners, left, right);
}

function add(left: Index, right: Index): Index {
  return monotonic(code`(${left.code} + ${right.code})`, left, right, (a, b) => a + b);
}

function multiply(left: Index, right: Index): Index {
  return monotonic(code`(${left.code} * ${right.code})`, left, right, (a, b) => a * b);
}

export function index(scope: Scope, depth = 2): Index {
  const { random } = scope.program;
  const known = scope.indices.filter(({ isUniform }) => isUniform || !scope.isUniform);
  if (depth === 0 || random.oneIn(3)) return pickRecent(random, known);
  const left = index(scope, depth - 1);
  if (Math.max(-left.min, left.max) > LARGEST) return left;
  const right = random.oneIn(2) ? fixed(random.below(12) - 3) : index(scope, 0);
  const divisor = right.min > 0 && random.oneIn(2) ? right : fixed(random.pick(PERIODS));
  const [a, b, period] = [left.code, right.code, divisor.code];
  const unknown = { ...left, isUniform: scope.isUniform };
  const mask = random.pick([1, 3, 7, 15, 63]);
  const bends = has(scope, 'strides') && 2;
  return choose(random, [
    [6, () => add(left, right)],
    [2, () => monotonic(code`(${b} - ${a})`, right, left, (x, y) => x - y)],
    [4, () => multiply(left, fixed(random.pick(FACTORS)))],
    [scope.stride !== undefined && 7, () => multiply(left, scope.stride ?? right)],
    [right.max < LARGEST && 2, () => multiply(left, right)],
    [1, () => monotonic(code`min(${a}, ${b})`, left, right, Math.min)],
    [1, () => monotonic(code`max(${a}, ${b})`, left, right, Math.max)],
    [bends, () => monotonic(code`(${a} / ${period})`, left, divisor, (x, y) => Math.trunc(x / y))],
    [
      bends,
      () => derive(code`(${a} % ${period})`, [left.min < 0 ? 1 - divisor.max : 0, divisor.max - 1], left, divisor),
    ],
    [bends, () => derive(code`(${a} & ${mask})`, [0, mask], left)],
    [bends, () => derive(code`(${a} & ${~mask})`, [left.min & ~mask, left.max], left)],
    [bends, () => derive(code`(${a} >> ${mask % 6})`, [left.min >> (mask % 6), left.max >> (mask % 6)], left)],
    [
      bends,
      () =>
        derive(
          code`(${a} < ${b} ? 2 * ${b} - ${a} : ${a})`,
          [left.min, left.max, 2 * right.max - left.min],
          left,
          right,
        ),
    ],
    [bends, () => derive(code`max(${a}, 0 - ${a})`, [0, Math.abs(left.min), Math.abs(left.max)], left)],
    [bends, () => monotonic(code`((4 * ${a} + ${b}) / 2)`, left, right, (x, y) => Math.trunc((4 * x + y) / 2))],
    [bends, () => derive(code`(int)abs(${a})`, [0, Math.abs(left.min), Math.abs(left.max)], left)],
    [
      left.min >= 0 && right.min >= 0 && bends,
      () => derive(code`(${a} ^ ${b})`, [0, left.max + right.max], left, right),
    ],
    [2, () => derive(code`(int)(${expression(scope, UINT, depth - 1)} & ${mask})`, [0, mask], unknown)],
    [
      1,
      () => {
        const bounds = [left.min, left.max, right.min, right.max];
        return derive(code`(${condition(scope, depth - 1)} ? ${a} : ${b})`, bounds, unknown);
      },
    ],
  ]);
}

/** From 0 up to, but without, `length`. */
export function indexBelow(scope: Scope, length: number, depth = 2): Index {
  const { random } = scope.program;
  if (length === 1 || random.oneIn(length < 10 ? 3 : 12)) return fixed(random.below(length));
  const free = index(scope, depth);
  const { min, max } = free;
  const last = length - 1;
  if (min >= 0 && max <= last) return free;
  if (max - min <= last) return add(free, fixed(min < 0 ? -min : last - max));
  const bounded = choose<Code>(random, [
    [2, () => code`clamp(${free.code}, 0, ${last})`],
    [min >= 0 && 2, () => code`min(${free.code}, ${last})`],
    [2, () => (min >= 0 ? code`(${free.code} % ${length})` : code`(int)((uint)${free.code} % ${length})`)],
    [2, () => code`(${free.code} & ${2 ** Math.floor(Math.log2(length)) - 1})`],
  ]);
  return derive(bounded, [0, last], free);
}
