// The options that take no value, each with the flags that it sets.

export type Flag =
  | 'singlePrecisionConstant'
  | 'denormsAreZero'
  | 'correctlyRoundedDivideSqrt'
  | 'optDisable'
  | 'uniformWorkGroupSize'
  | 'madEnable'
  | 'noSignedZeros'
  | 'unsafeMathOptimizations'
  | 'finiteMathOnly'
  | 'fastRelaxedMath'
  | 'kernelArgInfo'
  | 'debug'
  | 'noWarnings'
  | 'warningsAreErrors'
  | 'createLibrary'
  | 'enableLinkOptions';

type Rows = readonly (readonly [string, readonly Flag[]])[];

const UNSAFE_MATH: readonly Flag[] = ['unsafeMathOptimizations', 'noSignedZeros', 'madEnable', 'denormsAreZero'];

/** Both the compiler and the linker take these. */
const SHARED: Rows = [
  ['-cl-denorms-are-zero', ['denormsAreZero']],
  ['-cl-no-signed-zeros', ['noSignedZeros']],
  // The specification's list of link options has this spelling in some versions.
  ['-cl-no-signed-zeroes', ['noSignedZeros']],
  ['-cl-unsafe-math-optimizations', UNSAFE_MATH],
  ['-cl-finite-math-only', ['finiteMathOnly']],
  ['-cl-fast-relaxed-math', ['fastRelaxedMath', 'finiteMathOnly', ...UNSAFE_MATH]],
  ['-cl-no-subgroup-ifp', []],
  ['-g', ['debug']],
];

export const FLAGS: ReadonlyMap<string, readonly Flag[]> = new Map([
  ...SHARED,
  ['-cl-single-precision-constant', ['singlePrecisionConstant']],
  ['-cl-fp32-correctly-rounded-divide-sqrt', ['correctlyRoundedDivideSqrt']],
  ['-cl-opt-disable', ['optDisable']],
  ['-cl-strict-aliasing', []],
  ['-cl-uniform-work-group-size', ['uniformWorkGroupSize']],
  ['-cl-mad-enable', ['madEnable']],
  ['-cl-kernel-arg-info', ['kernelArgInfo']],
  ['-w', ['noWarnings']],
  ['-Werror', ['warningsAreErrors']],
]);

export const LINK_FLAGS: ReadonlyMap<string, readonly Flag[]> = new Map([
  ...SHARED,
  ['-create-library', ['createLibrary']],
  ['-enable-link-options', ['enableLinkOptions']],
]);

/** Options that tune another vendor's compiler or its warnings, and cannot change what a correct program computes. */
export const VENDOR_OPTIONS: readonly RegExp[] = [
  /^-cl-(nv|intel|arm|amd|qcom)-/,
  /^-O[0-5sz]?$/,
  /^-W[\w=+-]+$/,
  /^-f(no-)?(bin-\w+|strict-aliasing|unroll-loops|inline)$/,
  /^-ffp-contract=\w+$/,
  /^-save-temps(=|$)/,
];
