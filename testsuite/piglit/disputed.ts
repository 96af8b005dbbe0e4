// The files that are left out, each with its reason.

const MATH = 'generated_tests/cl/builtin/math/builtin-float';
const PROGRAM = 'tests/cl/program';

export const DISPUTED: Readonly<Record<string, string>> = {
  [`${MATH}-copysign-1.0.generated.cl`]: 'expects NaN of copysign(-4, NaN); C99 gives 4',
  [`${MATH}-fmod-1.0.generated.cl`]: 'expects NaN of fmod(3, inf); C99 gives 3',
  [`${MATH}-lgamma-1.0.generated.cl`]: 'expects NaN of lgamma(0); C99 gives inf',
  [`${MATH}-lgamma_r-1.0.generated.cl`]: 'expects NaN of lgamma_r(0); C99 gives inf',
  [`${MATH}-pow-1.0.generated.cl`]: 'expects inf of pow(2147483647, -inf); C99 gives 0',
  [`${MATH}-tgamma-1.0.generated.cl`]: 'expects NaN of tgamma(0); C99 gives inf',
  [`${PROGRAM}/execute/fdiv-modifiers-f32.cl`]: 'expects NaN of 4 / 0; IEEE 754 gives inf',
  [`${PROGRAM}/execute/fdiv-modifiers-f64.cl`]: 'expects NaN of 4 / 0; IEEE 754 gives inf',
  [`${PROGRAM}/build/include-directories.cl`]: 'includes a header that the package lacks',
  [`${PROGRAM}/execute/program-tester-check-local-size-test-should-skip.cl`]: "tests piglit's own runner",
};

/** Not for object files: these go past the end of a buffer, or print, which needs a C library. */
export const NEEDS_RUNTIME =
  /\/(vload-\w+-(local|private)|bswap|clz-optimizations|constant-load|pyrit-wpa-psk|printf)\.cl$/;
