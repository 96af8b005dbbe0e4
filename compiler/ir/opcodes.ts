// The families of operations. All act lane by lane on scalars and vectors alike, have no effect and never trap.

/** Two operands and the result share one type. Bitwise operations also take `i1`; the others do not. */
export const BINARY_OPS = {
  add: { on: 'integer', commutes: true },
  sub: { on: 'integer', commutes: false },
  mul: { on: 'integer', commutes: true },
  /** The high half of the double-width product. */
  smulhi: { on: 'integer', commutes: true },
  umulhi: { on: 'integer', commutes: true },
  /** Division by zero divides by one instead, and the most negative value over -1 wraps. */
  sdiv: { on: 'integer', commutes: false },
  udiv: { on: 'integer', commutes: false },
  srem: { on: 'integer', commutes: false },
  urem: { on: 'integer', commutes: false },
  and: { on: 'bits', commutes: true },
  or: { on: 'bits', commutes: true },
  xor: { on: 'bits', commutes: true },
  /** Counts are taken modulo the bits in a lane. */
  shl: { on: 'integer', commutes: false },
  lshr: { on: 'integer', commutes: false },
  ashr: { on: 'integer', commutes: false },
  rotl: { on: 'integer', commutes: false },
  smin: { on: 'integer', commutes: true },
  smax: { on: 'integer', commutes: true },
  umin: { on: 'integer', commutes: true },
  umax: { on: 'integer', commutes: true },
  saddsat: { on: 'integer', commutes: true },
  uaddsat: { on: 'integer', commutes: true },
  ssubsat: { on: 'integer', commutes: false },
  usubsat: { on: 'integer', commutes: false },
  /** The sum of the products of the four bytes of an `i32`: signed, unsigned, and signed only in the first operand. */
  sdot: { on: 'word', commutes: true },
  udot: { on: 'word', commutes: true },
  sudot: { on: 'word', commutes: false },
  fadd: { on: 'float', commutes: true },
  fsub: { on: 'float', commutes: false },
  fmul: { on: 'float', commutes: true },
  fdiv: { on: 'float', commutes: false },
  /** `b < a ? b : a` and `a < b ? b : a`: the first operand wins if either is NaN. */
  pmin: { on: 'float', commutes: false },
  pmax: { on: 'float', commutes: false },
  copysign: { on: 'float', commutes: false },
} as const;

/** The operand and the result share one type. */
export const UNARY_OPS = {
  /** The most negative value stays as it is. */
  abs: { on: 'integer' },
  /** Of zero, these count every bit. */
  clz: { on: 'integer' },
  ctz: { on: 'integer' },
  popcount: { on: 'integer' },
  fneg: { on: 'float' },
  fabs: { on: 'float' },
  sqrt: { on: 'float' },
  floor: { on: 'float' },
  ceil: { on: 'float' },
  /** Rounds to a whole number: towards zero, and to the nearest with ties to even. */
  ftrunc: { on: 'float' },
  nearest: { on: 'float' },
} as const;

/** Two operands of one type, not `i1`, give an `i1` for each lane. For "greater", swap the operands. */
export const COMPARE_OPS = {
  eq: { on: 'integer', commutes: true },
  ne: { on: 'integer', commutes: true },
  slt: { on: 'integer', commutes: false },
  sle: { on: 'integer', commutes: false },
  ult: { on: 'integer', commutes: false },
  ule: { on: 'integer', commutes: false },
  /** Only `fne` is true of NaN. */
  feq: { on: 'float', commutes: true },
  fne: { on: 'float', commutes: true },
  flt: { on: 'float', commutes: false },
  fle: { on: 'float', commutes: false },
} as const;

/** Conversions keep the number of lanes. Those that round do so to the nearest, ties to even. */
export const CONVERT_OPS = {
  /** To fewer bits, but not to `i1`: compare instead. */
  trunc: { from: 'integer', to: 'integer' },
  /** To more bits, also from `i1`. */
  zext: { from: 'bits', to: 'integer' },
  sext: { from: 'bits', to: 'integer' },
  /** Between `f32` and `f64`, either way. */
  fconvert: { from: 'float', to: 'float' },
  sitofp: { from: 'integer', to: 'float' },
  uitofp: { from: 'integer', to: 'float' },
  /** Towards zero, saturating at the bounds of the result's type. NaN gives 0. */
  fptosi: { from: 'float', to: 'integer' },
  fptoui: { from: 'float', to: 'integer' },
} as const;

export type BinaryOp = keyof typeof BINARY_OPS;
export type UnaryOp = keyof typeof UNARY_OPS;
export type CompareOp = keyof typeof COMPARE_OPS;
export type ConvertOp = keyof typeof CONVERT_OPS;

/** The atomic operations that compute nothing. These also take `i16`. */
export const ATOMIC_MOVES = ['load', 'store', 'xchg', 'cmpxchg'] as const;

/** These take the bits as a float. A NaN loses against any number in `fmin` and `fmax`. */
export const FLOAT_ATOMICS = ['fadd', 'fmin', 'fmax'] as const;

/**
 * Atomic operations on `i32` and `i64`, all sequentially consistent. After the address, `load` has no operand,
 * `cmpxchg` has the expected and the new value, and the others have one. All but `store` give the old value.
 */
export const ATOMIC_OPS = [
  ...ATOMIC_MOVES,
  ...FLOAT_ATOMICS,
  'add',
  'sub',
  'and',
  'or',
  'xor',
  'smin',
  'smax',
  'umin',
  'umax',
] as const;
export type AtomicOp = (typeof ATOMIC_OPS)[number];

export function isAmong<Op extends string>(ops: readonly Op[], op: string): op is Op {
  return ops.some((each) => each === op);
}

/** Questions about the work-item, each for one of three dimensions, with OpenCL's meanings. */
export const QUERIES = [
  'global_id',
  'local_id',
  'group_id',
  'global_size',
  'local_size',
  'enqueued_local_size',
  'num_groups',
  'global_offset',
  /** This and the rest have only dimension 0. */
  'local_linear_id',
  /** The size of the kernel's whole sub-groups. It becomes a constant before any pass runs. */
  'sub_group_size',
  /** The work-item's place among those that run in one step, and how many those are. */
  'lane_id',
  'lane_count',
  /** 1 in code that runs only sub-groups of the full size, and otherwise 0. It must choose between equal results. */
  'whole_sub_groups',
] as const;
export type QueryName = (typeof QUERIES)[number];

/** Those that are about the step, which an entry point cannot answer. */
export const STEP_QUERIES = ['lane_id', 'lane_count', 'whole_sub_groups'] as const;

/** The three addresses that an entry point is given: the launch block and the thread's two areas. */
export const BASES = ['launch', 'private', 'local'] as const;
export type BaseName = (typeof BASES)[number];

/**
 * What an access is known to touch. All spaces share one memory, and distinct ones do not overlap.
 * `constant` memory does not change during a launch; `generic` may be any of the other three.
 */
export const SPACES = ['private', 'local', 'global', 'constant', 'generic'] as const;
export type Space = (typeof SPACES)[number];

export function mayBeLocal(space: Space): boolean {
  return space === 'local' || space === 'generic';
}

/**
 * The liberty that build options give a floating-point operation. With `contract`, a product and a sum that both have
 * it may be rounded once. `fast` allows that too, and what holds only for real numbers: regrouping, and multiplying by a
 * reciprocal. A `fast` conversion of a number that the result cannot hold may give anything.
 */
export const FAST_MATH = ['contract', 'fast'] as const;
export type FastMath = (typeof FAST_MATH)[number];

export const DIVISIONS: ReadonlySet<string> = new Set(['sdiv', 'udiv', 'srem', 'urem']);

/** How an `exchange` finds its source: as an id in the sub-group, or by that operation on the work-item's own id. */
export const EXCHANGE_OPS = ['from', 'xor', 'add'] as const;
export type ExchangeOp = (typeof EXCHANGE_OPS)[number];

/** What a `combine` may do to the values of a sub-group. `fmin` and `fmax` give NaN only if both operands are NaN. */
export const COMBINE_OPS = {
  add: { on: 'integer' },
  mul: { on: 'integer' },
  and: { on: 'integer' },
  or: { on: 'integer' },
  xor: { on: 'integer' },
  smin: { on: 'integer' },
  smax: { on: 'integer' },
  umin: { on: 'integer' },
  umax: { on: 'integer' },
  fadd: { on: 'float' },
  fmul: { on: 'float' },
  fmin: { on: 'float' },
  fmax: { on: 'float' },
} as const;
export type CombineOp = keyof typeof COMBINE_OPS;

/** Whose values a work-item gets combined: those of its cluster, those up to its own, or those before its own. */
export const COMBINATIONS = ['reduce', 'scan_inclusive', 'scan_exclusive'] as const;
export type Combination = (typeof COMBINATIONS)[number];
