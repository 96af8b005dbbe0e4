// The built-in functions that are worth a remark, and what to do about each.
import type { Callee } from '../../source/location.ts';

const LESS_OFTEN = 'call it less often: move it out of the loop, or compute a table beforehand';
const RELAXED = '-cl-fast-relaxed-math';

/** `$1` is the name. The first text is for the exact function on `float`, where there is a quicker one. */
const FAMILIES: readonly (readonly [names: RegExp, quicker: string | undefined, otherwise?: string])[] = [
  [
    /^(pow|powr|half_powr)$/,
    `multiply for a small whole exponent; if less accuracy will do, use native_powr (for x >= 0) or ${RELAXED}`,
    `multiply for a small whole exponent, or ${LESS_OFTEN}`,
  ],
  [/^(pown|rootn)$/, undefined, 'multiply or use sqrt for a small fixed exponent'],
  [/^(?:half_)?(sin|cos|tan|exp|exp2|exp10|log|log2|log10)$/, `if less accuracy will do, use native_$1 or ${RELAXED}`],
  [/^(sincos)$/, `if less accuracy will do, use native_sin and native_cos`],
  [/^(length|distance|normalize)$/, 'use fast_$1 if the squares cannot overflow, or compare squares from dot'],
  [/^(hypot)$/, undefined, 'write sqrt(x * x + y * y) if the squares cannot overflow'],
  [/^(fmod|remainder|remquo)$/, undefined, 'it is exact; write x - y * trunc(x / y) if the quotient is small'],
  [/^(?:native_|half_)?(r?sqrt)$/, undefined, `compare squares where that will do, or ${LESS_OFTEN}`],
  [
    /^(native_(sin|cos|tan|exp|log|powr).*|a?(sin|cos|tan)(h|pi)?|atan2(pi)?|expm1|log1p|cbrt|erfc?|[lt]gamma.*)$/,
    undefined,
  ],
  [
    /^(read|write)_image.*/,
    undefined,
    'prefer RGBA or R of 8 or 32 bits, a constant sampler with nearest filtering, or a buffer',
  ],
  [/^(half|v(load|store)a?_half.*)$/, undefined, 'WebAssembly has no half: keep data that is used often as float'],
  [/^(printf)$/, undefined, 'print from few work-items, or write to a buffer'],
];

/** Gives nothing for one that is not known to be costly. */
export function adviceOnBuiltIn({ name, isRelaxed, isDouble }: Callee): string | undefined {
  const family = FAMILIES.find(([names]) => names.test(name));
  if (!family) return undefined;
  const [names, quicker, otherwise = LESS_OFTEN] = family;
  if (isDouble)
    return 'if float is precise enough, pass only floats: a constant such as 2.0 is a double, and 2.0f is not';
  return name.replace(names, (!isRelaxed && quicker) || otherwise);
}
