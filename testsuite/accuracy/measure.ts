// Runs math functions through the compiler and the runtime, and compares their results with the reference.
import type { CompileOptions } from '../../compiler/index.ts';
import { build } from '../harness/kernels.ts';
import { DOUBLE, type Format, greatest, lastPlace } from './formats.ts';
import { type Operand, apply, applyToInteger, exponentOf, isRegular, toNumber, withPrecision } from './mpfr.ts';
import { drawOperands } from './samples.ts';
import type { Operands, Subject } from './subjects.ts';

type Evaluator = (operands: Operands[]) => Promise<Float64Array>;

/** Compiles expressions like a subject's `call`. Operands and results travel as doubles, which changes no value. */
export async function evaluators(calls: string[], { type }: Format, options?: CompileOptions): Promise<Evaluator[]> {
  const source = calls.map(
    (call, index) => `
      kernel void call${index}(global double *results, global const double *operands) {
        size_t i = get_global_id(0);
        ${type} x = operands[4 * i], y = operands[4 * i + 1], z = operands[4 * i + 2], second;
        int n = operands[4 * i + 3], integer;
        results[i] = ${call};
      }`,
  );
  const kernels = await build(['#pragma OPENCL EXTENSION cl_khr_fp16 : enable', ...source].join('\n'), options);
  return calls.map((_, index) => async (operands) => {
    const results = new Float64Array(operands.length);
    const flat = new Float64Array(operands.flatMap(({ x, y, z, n }) => [x, y, z, n]));
    await kernels[`call${index}`]({ global: [operands.length] }, results, flat);
    return results;
  });
}

interface Finding {
  /** Infinite for a result that had to be exact and is not. */
  error: number;
  operands: Operands;
  result: number;
}

/** Enough for any a * b + c of doubles to be exact, and otherwise enough to give errors to many places. */
const EXACT_BITS = 4300;
const APPROXIMATE_BITS = 128;

/** The worst result of a function on the special operands and `count` random ones. */
export async function measure(subject: Subject, format: Format, evaluate: Evaluator, count: number): Promise<Finding> {
  const samples = drawOperands(subject, format, count);
  const results = await evaluate(samples);
  const findings = samples.map((operands, index) => {
    const result = results[index];
    const bits = subject.limit === 0 ? EXACT_BITS : APPROXIMATE_BITS;
    return { operands, result, error: withPrecision(bits, () => errorOf(result, subject, operands, format)) };
  });
  return findings.reduce((worst, finding) => (finding.error <= worst.error ? worst : finding));
}

function errorOf(result: number, subject: Subject, operands: Operands, format: Format): number {
  const exact = subject.reference(operands, format);
  if (subject.absolute) return Math.abs(result - toNumber(exact));
  // At zeros and infinities of operand or result, the specification allows no error.
  const prescribed = subject.limit === 0 || !isRegular(exact) || !isRegular(operands.x);
  const rounded = round(exact, subject.integer ? DOUBLE : format);
  if (Object.is(result, rounded) && (prescribed || !Number.isFinite(result))) return 0;
  if (prescribed || Number.isNaN(result)) return Infinity;
  return Math.max(0, unitsApart(result, exact, format) - (subject.allowance?.(operands) ?? 0));
}

/** To the nearest value of the format, ties to even. */
function round(exact: Operand, format: Format): number {
  if (!isRegular(exact)) return toNumber(exact);
  const place = lastPlace(format, exponentOf(exact));
  const rounded = toNumber(applyToInteger('mul_2si', apply('rint', applyToInteger('mul_2si', exact, -place)), place));
  return Math.abs(rounded) > greatest(format) ? rounded * Infinity : rounded;
}

/** Infinity counts as the number after the greatest. At a power of two, the unit is the smaller one below it. */
function unitsApart(result: number, exact: Operand, format: Format): number {
  const value = Number.isFinite(result) ? result : applyToInteger('mul_2si', Math.sign(result), format.maxExponent + 1);
  const justBelow = apply('sub', exact, applyToInteger('mul_2si', exact, 8 - APPROXIMATE_BITS));
  const place = lastPlace(format, exponentOf(justBelow));
  return Math.abs(toNumber(applyToInteger('mul_2si', apply('sub', value, exact), -place)));
}

export const limitOf = (subject: Subject, { type }: Format): number =>
  type === 'half' ? subject.halfLimit : subject.limit;

export function describeFinding({ call }: Subject, { operands, result, error }: Finding): string {
  const show = (value: number): string => (Object.is(value, -0) ? '-0' : String(value));
  const shown = call.replace(/\b[xyzn]\b/g, (name) => show(operands[name as keyof Operands]));
  return `${shown} gives ${show(result)}, an error of ${error}`;
}
