// What is measured: each math function with its reference and the limit of the OpenCL C specification's full profile.
import { FLOAT, type Format, greatest, least } from './formats.ts';
import { type Operand, apply, applyForPair, applyToInteger } from './mpfr.ts';
import * as references from './references.ts';

/** The arguments of one call. All but `n` have the floating-point type under test. */
export interface Operands {
  x: number;
  y: number;
  z: number;
  n: number;
}

export interface Subject {
  name: string;
  /** An expression over the operands. It may use `second` and `integer` to take a result through a pointer. */
  call: string;
  reference: (operands: Operands, format: Format) => Operand;
  /** In ULP, the same for float and double. Zero asks for the correctly rounded result. */
  limit: number;
  halfLimit: number;
  /** The range of x in ordinary use. */
  range: [number, number];
  /** For a subject that is held to its limit only on some operands. */
  covers?: (operands: Operands) => boolean;
  /** The result is an int, which the type under test need not hold. */
  integer?: true;
  /** The error is a plain difference, not a number of ULP. */
  absolute?: true;
  /** ULP that are allowed on top of the limit. */
  allowance?: (operands: Operands) => number;
}

type Details = Partial<Subject>;

function subject(call: string, limit: number, reference: Subject['reference'], details: Details = {}): Subject {
  const name = call.slice(0, call.indexOf('('));
  return { name, call, reference, limit, halfLimit: Math.min(limit, 2), range: [-10, 10], ...details };
}

/** A function of x that MPFR has under the same name. */
function unary(name: Parameters<typeof apply>[0], limit: number, details?: Details): Subject {
  return subject(`${name}(x)`, limit, ({ x }) => apply(name, x), details);
}

/** The result that a function stores through its pointer. */
function stored(call: string, variable: string, reference: Subject['reference']): Subject {
  const returned = subject(call, 0, reference);
  return { ...returned, name: `${returned.name} (stored)`, call: `(${call}, ${variable})` };
}

const UNIT: Details = { range: [-1, 1] };
const POSITIVE: Details = { range: [0, 10] };
const WIDE: Details = { range: [-110, 110] };
const POWER: Details = { ...POSITIVE, halfLimit: 4 };

export const APPROXIMATE: Subject[] = [
  unary('acos', 4, UNIT),
  unary('acosh', 4, { range: [1, 4] }),
  subject('acospi(x)', 5, ({ x }) => references.overPi(apply('acos', x)), UNIT),
  unary('asin', 4, UNIT),
  unary('asinh', 4),
  subject('asinpi(x)', 5, ({ x }) => references.overPi(apply('asin', x)), UNIT),
  unary('atan', 5),
  subject('atan2(x, y)', 6, ({ x, y }) => apply('atan2', x, y)),
  subject('atan2pi(x, y)', 6, ({ x, y }) => references.overPi(apply('atan2', x, y))),
  unary('atanh', 5, UNIT),
  subject('atanpi(x)', 5, ({ x }) => references.overPi(apply('atan', x))),
  unary('cbrt', 2),
  unary('cos', 4),
  unary('cosh', 4),
  subject('cospi(x)', 4, ({ x }) => references.cospi(x)),
  unary('erf', 16, { range: [-4, 4], halfLimit: 4 }),
  unary('erfc', 16, { range: [-2, 28], halfLimit: 4 }),
  unary('exp', 3, WIDE),
  unary('exp2', 3, WIDE),
  unary('exp10', 3),
  unary('expm1', 3, { range: [-2, 2] }),
  subject('hypot(x, y)', 4, ({ x, y }) => apply('hypot', x, y)),
  // The specification sets no limit. This one is ours, away from the zeros between -20 and -2.
  subject('lgamma(x)', 16, ({ x }) => applyForPair('lgamma', x)[0], {
    range: [-2, 30],
    covers: ({ x }) => !(x > -20 && x < -2),
  }),
  unary('log', 3, POSITIVE),
  unary('log2', 3, POSITIVE),
  unary('log10', 3, POSITIVE),
  unary('log1p', 2, { range: [-1, 4] }),
  subject('pow(x, y)', 16, ({ x, y }) => apply('pow', x, y), POWER),
  subject('pown(x, n)', 16, ({ x, n }) => applyToInteger('pow_si', x, n), POWER),
  subject('powr(x, y)', 16, ({ x, y }) => references.powr(x, y), POWER),
  subject('rootn(x, n)', 16, ({ x, n }) => references.rootn(x, n), POWER),
  subject('rsqrt(x)', 2, ({ x }) => apply('div', 1, apply('sqrt', x)), { ...POSITIVE, halfLimit: 1 }),
  unary('sin', 4),
  unary('sinh', 4),
  subject('sinpi(x)', 4, ({ x }) => references.sinpi(x)),
  unary('tan', 5, { halfLimit: 2.5 }),
  unary('tanh', 5, { range: [-4, 4] }),
  subject('tanpi(x)', 6, ({ x }) => apply('div', references.sinpi(x), references.cospi(x))),
  subject('tgamma(x)', 16, ({ x }) => apply('gamma', x), { range: [-185, 172], halfLimit: 4 }),
];

export const EXACT: Subject[] = [
  subject('ceil(x)', 0, ({ x }) => Math.ceil(x)),
  subject('copysign(x, y)', 0, ({ x, y }) => apply('copysign', x, y), { covers: ({ y }) => !Number.isNaN(y) }),
  subject('fabs(x)', 0, ({ x }) => Math.abs(x)),
  subject('fdim(x, y)', 0, ({ x, y }) => apply('dim', x, y)),
  subject('floor(x)', 0, ({ x }) => Math.floor(x)),
  subject('fma(x, y, z)', 0, ({ x, y, z }) => apply('fma', x, y, z)),
  subject('fmax(x, y)', 0, ({ x, y }) => references.fmax(x, y)),
  subject('fmin(x, y)', 0, ({ x, y }) => references.fmin(x, y)),
  subject('fmod(x, y)', 0, ({ x, y }) => apply('fmod', x, y)),
  subject('fract(x, &second)', 0, ({ x }, format) => references.fract(x, format)),
  stored('fract(x, &second)', 'second', ({ x }) => Math.floor(x)),
  subject('frexp(x, &integer)', 0, ({ x }) => references.frexp(x)),
  stored('frexp(x, &integer)', 'integer', ({ x }) => references.frexpExponent(x)),
  subject('ilogb(x)', 0, ({ x }) => references.ilogb(x), { integer: true }),
  subject('ldexp(x, n)', 0, ({ x, n }) => applyToInteger('mul_2si', x, Math.max(-9999, Math.min(n, 9999)))),
  stored('lgamma_r(x, &integer)', 'integer', ({ x }) => references.gammaSign(x)),
  subject('logb(x)', 0, ({ x }) => references.logb(x)),
  subject('maxmag(x, y)', 0, ({ x, y }) => references.maxmag(x, y)),
  subject('minmag(x, y)', 0, ({ x, y }) => references.minmag(x, y)),
  subject('modf(x, &second)', 0, ({ x }) => references.modf(x)),
  stored('modf(x, &second)', 'second', ({ x }) => Math.trunc(x)),
  subject('nextafter(x, y)', 0, ({ x, y }, format) => references.nextafter(x, y, format)),
  subject('remainder(x, y)', 0, ({ x, y }) => apply('remainder', x, y)),
  stored('remquo(x, y, &integer)', 'integer', ({ x, y }) => references.remquoQuotient(x, y)),
  unary('rint', 0),
  subject('round(x)', 0, ({ x }) => Math.sign(x) * Math.round(Math.abs(x))),
  unary('sqrt', 0, POSITIVE),
  subject('trunc(x)', 0, ({ x }) => Math.trunc(x)),
];

interface RelaxedSubject extends Subject {
  /** Where x is held to the limit. */
  domain: [number, number];
}

/** A function of APPROXIMATE as -cl-fast-relaxed-math compiles it. */
function relaxed(name: string, [low, high]: [number, number], limit: number, details: Details = {}): RelaxedSubject {
  const strict = APPROXIMATE.find((candidate) => candidate.name === name);
  if (!strict) throw new Error(`There is no function named ${name}.`);
  const covers = (operands: Operands): boolean =>
    operands.x >= low && operands.x <= high && (details.covers?.(operands) ?? true);
  return { ...strict, limit, domain: [low, high], range: [low, high], ...details, covers };
}

const ABSOLUTE: Details = { absolute: true };
const GROWING: Details = { allowance: ({ x }) => Math.floor(Math.abs(2 * x)) };
const [LEAST, GREATEST] = [least(FLOAT), greatest(FLOAT)];
const EVERYWHERE: [number, number] = [-GREATEST, GREATEST];

/** The options assume that operands and results are finite, and ignore the sign of a zero. */
const isValid = (x: number): boolean => Math.abs(x) <= GREATEST && !Object.is(x, -0);
const VALID_POWER: Details = { covers: ({ x, y }) => [x, y, x ** y].every(isValid) && (x !== 0 || y !== 0) };

/** The limits are those of the specification's table for unsafe math optimisations. */
export const RELAXED: RelaxedSubject[] = [
  relaxed('atan', EVERYWHERE, 4096, { range: [-100, 100] }),
  relaxed('atan2', EVERYWHERE, 8192, { range: [-10, 10], covers: ({ x, y }) => isValid(x) && isValid(y) }),
  relaxed('cos', [-Math.PI, Math.PI], 2 ** -11, ABSOLUTE),
  relaxed('cospi', [-1, 1], 2 ** -11, ABSOLUTE),
  relaxed('exp', [-GREATEST, 88.72], 3, { ...GROWING, range: [-105, 88.72] }),
  relaxed('exp2', [-GREATEST, 127.9], 3, { ...GROWING, range: [-152, 127.9] }),
  relaxed('exp10', [-GREATEST, 38.53], 8192, { range: [-46, 38.53] }),
  ...['log', 'log2', 'log10'].flatMap((name) => [
    relaxed(name, [LEAST, 0.5], 3),
    relaxed(name, [0.5, 2], 2 ** -21, ABSOLUTE),
    relaxed(name, [2, GREATEST], 3),
  ]),
  relaxed('pow', EVERYWHERE, 8192, { ...VALID_POWER, range: [-10, 10] }),
  relaxed('powr', [0, GREATEST], 8192, { ...VALID_POWER, range: [0, 10] }),
  relaxed('sin', [-Math.PI, Math.PI], 2 ** -11, ABSOLUTE),
  relaxed('sinpi', [-1, 1], 2 ** -11, ABSOLUTE),
  relaxed('tan', [-1.5, 1.5], 8192),
];
