// What the specification says that each collective function gives. A model gives nothing where that is undefined.

/** An integer is a `bigint`, and a floating-point number a `number`. */
export type Scalar = bigint | number;

export const TYPES = [
  ...['char', 'uchar', 'short', 'ushort', 'int', 'uint', 'long', 'ulong'],
  ...['half', 'float', 'double'],
] as const;
export type TypeName = (typeof TYPES)[number];

/** The variables of a kernel that an expression may use. */
export interface Item {
  readonly x: Scalar;
  /** Small enough for products to be exact. */
  readonly factor: Scalar;
  /** Bits that differ between work-items. */
  readonly own: number;
}

/** A work-item among those of its sub-group or work-group. */
interface View {
  /** By id. One that does not reach the call is missing. */
  readonly items: readonly (Item | undefined)[];
  readonly me: number;
  readonly own: number;
  /** The size of a whole sub-group. */
  readonly size: number;
  /** A number that the whole launch shares. */
  readonly shared: number;
}

export type Model = (view: View) => Scalar | boolean | undefined;

/** Expressions of OpenCL C with their models. */
export type Calls = Record<string, Model>;

export function isFloat(type: TypeName): boolean {
  return type === 'half' || type === 'float' || type === 'double';
}

export function wrap(type: TypeName, value: bigint): bigint {
  const bits = 8 << (TYPES.indexOf(type) >> 1);
  return type.startsWith('u') ? BigInt.asUintN(bits, value) : BigInt.asIntN(bits, value);
}

interface Operator {
  readonly name: string;
  readonly operand: string;
  readonly read: (item: Item) => Scalar;
  readonly combine: (left: Scalar, right: Scalar) => Scalar;
  readonly identity: Scalar;
}

function operatorsOf(type: TypeName): Operator[] {
  const onX = { operand: 'x', read: ({ x }: Item) => x };
  const onFactor = { operand: 'factor', read: ({ factor }: Item) => factor };
  const least = isFloat(type)
    ? -Infinity
    : ([7n, 15n, 31n, 63n].map((bit) => wrap(type, 1n << bit)).find((each) => each < 0) ?? 0n);
  const greatest = typeof least === 'number' ? Infinity : wrap(type, least - 1n);
  const extremes: Operator[] = [
    { name: 'min', ...onX, combine: (left, right) => (right < left ? right : left), identity: greatest },
    { name: 'max', ...onX, combine: (left, right) => (right > left ? right : left), identity: least },
  ];
  if (isFloat(type)) {
    return [
      { name: 'add', ...onX, combine: (left, right) => Number(left) + Number(right), identity: 0 },
      { name: 'mul', ...onFactor, combine: (left, right) => Number(left) * Number(right), identity: 1 },
      ...extremes,
    ];
  }
  const exact = (
    name: string,
    on: typeof onX,
    identity: bigint,
    operate: (left: bigint, right: bigint) => bigint,
  ): Operator => ({
    name,
    ...on,
    combine: (left, right) => wrap(type, operate(BigInt(left), BigInt(right))),
    identity: wrap(type, identity),
  });
  const predicate = { operand: 'own & 6', read: ({ own }: Item) => BigInt((own & 6) !== 0) };
  const logical = [
    exact('logical_and', predicate, 1n, (left, right) => left & right),
    exact(
      'logical_or',
      { operand: '!(own & 14) << 9', read: ({ own }) => BigInt((own & 14) === 0) },
      0n,
      (left, right) => left | right,
    ),
    exact('logical_xor', predicate, 0n, (left, right) => left ^ right),
  ];
  return [
    exact('add', onX, 0n, (left, right) => left + right),
    exact('mul', onFactor, 1n, (left, right) => left * right),
    exact('and', onX, -1n, (left, right) => left & right),
    exact('or', onX, 0n, (left, right) => left | right),
    exact('xor', onX, 0n, (left, right) => left ^ right),
    ...extremes,
    ...(type === 'int' ? logical : []),
  ];
}

/** The call of an operator among the active work-items that `counts` accepts. Any true value is as good as 1. */
function combining(
  prefix: string,
  operator: Operator,
  more: string,
  counts: (id: number, me: number) => boolean,
): [string, Model] {
  const { name, operand, read, combine, identity } = operator;
  return [
    `${name.startsWith('logical') ? '!!' : ''}${prefix}_${name}(${operand}${more})`,
    ({ items, me }) =>
      items.flatMap((item, id) => (item && counts(id, me) ? [read(item)] : [])).reduce(combine, identity),
  ];
}

function reductionsAndScans(prefix: string, operators: readonly Operator[]): Calls {
  return Object.fromEntries(
    operators.flatMap((operator) => [
      combining(`${prefix}_reduce`, operator, '', () => true),
      combining(`${prefix}_scan_inclusive`, operator, '', (id, me) => id <= me),
      combining(`${prefix}_scan_exclusive`, operator, '', (id, me) => id < me),
    ]),
  );
}

const activeOf = ({ items }: View): Item[] => items.filter((item) => item !== undefined);
const firstOf = ({ items }: View): number => items.findIndex((item) => item !== undefined);

function votes(prefix: string): Calls {
  return {
    [`!!${prefix}_all(own & 30)`]: (view) => activeOf(view).every(({ own }) => own & 30),
    [`!!${prefix}_any(!(own & 30) << 9)`]: (view) => activeOf(view).some(({ own }) => !(own & 30)),
  };
}

export function workGroupCalls(type: TypeName): Calls {
  if (/char|short/.test(type)) return {};
  return {
    ...reductionsAndScans('work_group', operatorsOf(type)),
    ...(type === 'int' && votes('work_group')),
    'work_group_broadcast(x, get_local_size(0) - 1, get_local_size(1) - 1, get_local_size(2) - 1)': ({ items }) =>
      items.at(-1)?.x,
  };
}

/** Those that a whole sub-group must reach. */
export function uniformCalls(type: TypeName): Calls {
  const operators = operatorsOf(type).filter(({ name }) => ['add', 'min', 'max'].includes(name));
  return {
    ...reductionsAndScans('sub_group', operators),
    'sub_group_broadcast(x, get_sub_group_size() - 1)': ({ items }) => items.at(-1)?.x,
    [`sub_group_broadcast((${type}3)(factor, factor, x), shared % get_sub_group_size()).z`]: ({ items, shared }) =>
      items[shared % items.length]?.x,
    ...(type === 'int' && {
      ...votes('sub_group'),
      'sub_group_reduce_add(1)': ({ items }) => items.length,
      'get_sub_group_size()': ({ items }) => items.length,
      'get_max_sub_group_size()': ({ size }) => size,
      'get_sub_group_local_id()': ({ me }) => me,
    }),
  };
}

export function nonUniformCalls(type: TypeName, size: number): Calls {
  const operators = operatorsOf(type);
  const clustered = operators.map((operator, index) => {
    const cluster = Math.min(size, 1 << ((index + TYPES.indexOf(type)) % 7));
    return combining('sub_group_clustered_reduce', operator, `, ${cluster}`, (id, me) => (id ^ me) < cluster);
  });
  return {
    ...reductionsAndScans('sub_group_non_uniform', operators),
    ...Object.fromEntries(clustered),
    ...exchanges(type, size),
    '!!sub_group_non_uniform_all_equal(factor)': (view) =>
      new Set(activeOf(view).map(({ factor }) => factor)).size === 1,
    ...(type === 'int' && votes('sub_group_non_uniform')),
    ...(type === 'ulong' && ballots(size)),
  };
}

/** Each takes a constant, a number that all share, and if it may, one of each work-item's own. */
function exchanges(type: TypeName, size: number): Calls {
  const amounts: Record<string, (view: View) => number> = {
    [size / 2 + 1]: () => size / 2 + 1,
    [`shared % ${size}`]: ({ shared }) => shared % size,
    [`own % ${size}`]: ({ own }) => own % size,
  };
  const rotate = (me: number, delta: number, cluster: number): number =>
    (me & -cluster) + ((me + delta) & (cluster - 1));
  const alike: Record<string, (me: number, amount: number) => number> = {
    'sub_group_non_uniform_broadcast(x, #)': (_, id) => id,
    [`sub_group_non_uniform_broadcast((${type}8)(x), #).s5`]: (_, id) => id,
    'sub_group_rotate(x, #)': (me, delta) => rotate(me, delta, size),
    'sub_group_rotate(x, -(int)(#))': (me, delta) => rotate(me, -delta, size),
    [`sub_group_clustered_rotate(x, #, ${size / 2})`]: (me, delta) => rotate(me, delta, size / 2),
  };
  const sources: typeof alike = {
    ...alike,
    'sub_group_shuffle(x, #)': (_, id) => id,
    'sub_group_shuffle_xor(x, #)': (me, mask) => me ^ mask,
    'sub_group_shuffle_up(x, #)': (me, delta) => me - delta,
    'sub_group_shuffle_down(x, #)': (me, delta) => me + delta,
  };
  const calls: Calls = { 'sub_group_broadcast_first(x)': (view) => activeOf(view)[0].x };
  for (const [call, source] of Object.entries(sources)) {
    for (const [text, amount] of Object.entries(amounts).slice(0, call in alike ? 2 : 3)) {
      calls[call.replace('#', text)] = (view) => view.items[source(view.me, amount(view))]?.x;
    }
  }
  return calls;
}

function ballots(size: number): Calls {
  const ids = Array.from({ length: size }, (_, id) => id);
  const maskOf = (isSet: (id: number) => unknown): bigint =>
    ids.reduce((mask, id) => (isSet(id) ? mask | (1n << BigInt(id)) : mask), 0n);
  /** The upper two words must be zero. */
  const whole = (call: string): string => `as_ulong(${call}.xy) ^ as_ulong(${call}.zw)`;
  const field = '(uint4)(as_uint2(x), -1, -1)';
  const setBits = ({ items, me }: View): number[] => ids.filter((id) => (BigInt(items[me]?.x ?? 0) >> BigInt(id)) & 1n);
  const relations: Record<string, (id: number, me: number) => boolean> = {
    eq: (id, me) => id === me,
    ge: (id, me) => id >= me,
    gt: (id, me) => id > me,
    le: (id, me) => id <= me,
    lt: (id, me) => id < me,
  };
  return {
    '!!sub_group_elect()': (view) => view.me === firstOf(view),
    [whole('sub_group_ballot(own & 6)')]: ({ items }) => maskOf((id) => (items[id]?.own ?? 0) & 6),
    '!!sub_group_inverse_ballot((uint4)(shared, ~shared, 0, 0))': ({ me, shared }) =>
      ((me < 32 ? shared : ~shared) >> me) & 1,
    [`!!sub_group_ballot_bit_extract(${field}, own % get_sub_group_size())`]: (view) =>
      setBits(view).includes(view.own % view.items.length),
    [`sub_group_ballot_bit_count(${field})`]: (view) => setBits(view).length,
    [`sub_group_ballot_inclusive_scan(${field})`]: (view) => setBits(view).filter((id) => id <= view.me).length,
    [`sub_group_ballot_exclusive_scan(${field})`]: (view) => setBits(view).filter((id) => id < view.me).length,
    [`sub_group_ballot_find_lsb(${field})`]: (view) => setBits(view).at(0),
    [`sub_group_ballot_find_msb(${field})`]: (view) => setBits(view).at(-1),
    ...Object.fromEntries(
      Object.entries(relations).map(([name, holds]): [string, Model] => [
        whole(`get_sub_group_${name}_mask()`),
        ({ me }) => maskOf((id) => holds(id, me)),
      ]),
    ),
  };
}
