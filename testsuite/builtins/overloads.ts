// Every overload of every built-in function, as the tables of the OpenCL C specification give them. Nothing here is
// taken from the library. `as_TYPE`, `vec_step`, `printf`, `to_global` with its kin, and the functions of pipes and
// blocks take any type, and are tested by themselves.
import { FLOATS, INTEGERS, isFloat, ROUNDINGS, SCALARS, signedOf, unsignedOf, vectorName } from './numbers.ts';
import type { Scalar } from './numbers.ts';

export interface Overload {
  readonly result: string;
  readonly name: string;
  readonly parameters: readonly string[];
}

type Bindings = Readonly<Record<string, string>>;

const VECTORS = [2, 3, 4, 8, 16];
const LANES = [1, ...VECTORS];
const WRITABLE = ['global', 'local', 'private', 'generic'];
const MODES = ['', ...ROUNDINGS.map((rounding) => `_${rounding}`)];

const each = (key: string, values: readonly string[]): Bindings[] => values.map((value) => ({ [key]: value }));

/** `{G}` is the generic type, `{S}` its scalar and `{N}` its lanes; `{I}` and `{U}` are integers of the same shape. */
function gentypes(scalars: readonly Scalar[], lanes: readonly number[] = LANES): Bindings[] {
  return scalars.flatMap((S) =>
    lanes.map((count) => {
      const [N, I] = [vectorName('', count), vectorName(signedOf(S), count)];
      const wider = INTEGERS[INTEGERS.findIndex((type) => type === S) + 2];
      const TRUTH = count === 1 ? 'int' : I;
      return { S, N, I, TRUTH, G: S + N, U: unsignedOf(S) + N, MASK: unsignedOf(S), WIDER: wider + N };
    }),
  );
}

/** Expands prototypes such as `{G} min|max({G}, {S})` over every combination of the given bindings. */
function family(prototypes: string, ...dimensions: Bindings[][]): Overload[] {
  const combine = (rows: Bindings[], next: Bindings[]): Bindings[] =>
    rows.flatMap((row) => next.map((more) => ({ ...row, ...more })));
  return dimensions.reduce(combine, [{}]).flatMap((bindings) => {
    const text = prototypes.replace(/\{(\w+)\}/g, (_, key: string) => bindings[key]);
    return [...text.matchAll(/(\w+) ([\w|\s]+)\((.*?)\)/g)].flatMap(([, result, names, list]) => {
      const parameters = list.split(', ').filter(Boolean);
      return names.split('|').map((name) => ({ result, name: name.trim(), parameters }));
    });
  });
}

const workItems = family(`uint get_work_dim(); size_t get_global_linear_id|get_local_linear_id();
    size_t get_global_size|get_global_id|get_local_size|get_enqueued_local_size|get_local_id|get_num_groups
      |get_group_id|get_global_offset(uint);
    void barrier|work_group_barrier|mem_fence|read_mem_fence|write_mem_fence(cl_mem_fence_flags);
    void work_group_barrier(cl_mem_fence_flags, memory_scope);
    void atomic_work_item_fence(cl_mem_fence_flags, memory_order, memory_scope);
    cl_mem_fence_flags get_fence(generic int *); cl_mem_fence_flags get_fence(const generic int *);`);

const math = [
  ...family(
    `{G} acos|acosh|acospi|asin|asinh|asinpi|atan|atanh|atanpi|cbrt|ceil|cos|cosh|cospi|erfc|erf|exp|exp2|exp10|expm1
      |fabs|floor|lgamma|log|log2|log10|log1p|logb|rint|round|rsqrt|sin|sinh|sinpi|sqrt|tan|tanh|tanpi|tgamma
      |trunc({G});
    {G} atan2|atan2pi|copysign|fdim|fmax|fmin|fmod|hypot|maxmag|minmag|nextafter|pow|powr|remainder({G}, {G});
    {G} fma|mad({G}, {G}, {G}); {G} ldexp|pown|rootn({G}, int{N}); int{N} ilogb({G}); {G} nan({U});`,
    gentypes(FLOATS),
  ),
  ...family('{G} fmax|fmin({G}, {S}); {G} ldexp({G}, int);', gentypes(FLOATS, VECTORS)),
  ...family(
    `{G} fract|modf|sincos({G}, {SPACE} {G} *); {G} frexp|lgamma_r({G}, {SPACE} int{N} *);
    {G} remquo({G}, {G}, {SPACE} int{N} *);`,
    gentypes(FLOATS),
    each('SPACE', WRITABLE),
  ),
  ...family(
    `{G} {P}_cos|{P}_exp|{P}_exp2|{P}_exp10|{P}_log|{P}_log2|{P}_log10|{P}_recip|{P}_rsqrt|{P}_sin|{P}_sqrt
      |{P}_tan({G});
    {G} {P}_divide|{P}_powr({G}, {G});`,
    gentypes(['float']),
    each('P', ['half', 'native']),
  ),
];

const integer = [
  ...family(
    `{U} abs({G}); {U} abs_diff({G}, {G}); {G} clz|ctz|popcount({G}); {G} clamp|mad_hi|mad_sat({G}, {G}, {G});
    {G} add_sat|hadd|rhadd|max|min|mul_hi|rotate|sub_sat({G}, {G});`,
    gentypes(INTEGERS),
  ),
  ...family('{G} max|min({G}, {S}); {G} clamp({G}, {S}, {S});', gentypes(INTEGERS, VECTORS)),
  ...family('{WIDER} upsample({G}, {U});', gentypes(INTEGERS.slice(0, 6))),
  ...family('{G} mul24({G}, {G}); {G} mad24({G}, {G}, {G});', gentypes(['int', 'uint'])),
];

const common = [
  ...family(
    '{G} degrees|radians|sign({G}); {G} max|min|step({G}, {G}); {G} clamp|mix|smoothstep({G}, {G}, {G});',
    gentypes(FLOATS),
  ),
  ...family(
    `{G} max|min({G}, {S}); {G} clamp({G}, {S}, {S}); {G} mix({G}, {G}, {S}); {G} step({S}, {G});
    {G} smoothstep({S}, {S}, {G});`,
    gentypes(FLOATS, VECTORS),
  ),
];

const geometric = [
  ...family('{G} cross({G}, {G});', gentypes(FLOATS, [3, 4])),
  ...family('{S} dot|distance({G}, {G}); {S} length({G}); {G} normalize({G});', gentypes(FLOATS, [1, 2, 3, 4])),
  ...family(
    '{S} fast_distance({G}, {G}); {S} fast_length({G}); {G} fast_normalize({G});',
    gentypes(['float'], [1, 2, 3, 4]),
  ),
];

const relational = [
  ...family(
    `{TRUTH} isequal|isnotequal|isgreater|isgreaterequal|isless|islessequal|islessgreater|isordered
      |isunordered({G}, {G});
    {TRUTH} isfinite|isinf|isnan|isnormal|signbit({G});`,
    gentypes(FLOATS),
  ),
  ...family('int any|all({G});', gentypes(['char', 'short', 'int', 'long'])),
  ...family('{G} bitselect({G}, {G}, {G}); {G} select({G}, {G}, {I}); {G} select({G}, {G}, {U});', gentypes(SCALARS)),
];

const conversions = SCALARS.flatMap((type) =>
  family(
    '{G} convert_{G}{SAT}{MODE}({FROM}{N});',
    gentypes([type]),
    each('FROM', SCALARS),
    each('SAT', isFloat(type) ? [''] : ['', '_sat']),
    each('MODE', MODES),
  ),
);

const [readable, writable] = [each('SPACE', [...WRITABLE, 'constant']), each('SPACE', WRITABLE)];
const halfForms = [{ A: '', N: '' }, ...['', 'a'].flatMap((A) => VECTORS.map((lanes) => ({ A, N: `${lanes}` })))];

const loadsAndStores = [
  ...family('{G} vload{N}(size_t, const {SPACE} {S} *);', gentypes(SCALARS, VECTORS), readable),
  ...family('void vstore{N}({G}, size_t, {SPACE} {S} *);', gentypes(SCALARS, VECTORS), writable),
  ...family('float{N} vload{A}_half{N}(size_t, const {SPACE} half *);', halfForms, readable),
  ...family(
    'void vstore{A}_half{N}{MODE}({S}{N}, size_t, {SPACE} half *);',
    halfForms,
    each('S', ['float', 'double']),
    each('MODE', MODES),
    writable,
  ),
];

const shuffles = family(
  '{S}{M} shuffle({G}, {MASK}{M}); {S}{M} shuffle2({G}, {G}, {MASK}{M});',
  gentypes(SCALARS, [2, 4, 8, 16]),
  each('M', ['2', '4', '8', '16']),
);

const copies = [
  ...family(
    `event_t async_work_group_copy({TO} {G} *, const {FROM} {G} *, size_t, event_t);
    event_t async_work_group_strided_copy({TO} {G} *, const {FROM} {G} *, size_t, size_t, event_t);`,
    gentypes(SCALARS),
    [
      { TO: 'local', FROM: 'global' },
      { TO: 'global', FROM: 'local' },
    ],
  ),
  ...family('void prefetch(const global {G} *, size_t);', gentypes(SCALARS)),
  ...family('void wait_group_events(int, generic event_t *);'),
];

const shared = each('SPACE', ['global', 'local']);
const atomicSpaces = each('SPACE', ['global', 'local', 'generic']);
const atomicIntegers = ['int', 'uint', 'long', 'ulong'];
const atomicTypes = each('S', [...atomicIntegers, 'float', 'double']);
const orderings = [
  { X: '', ORDER: '', ORDERS: '' },
  { X: '_explicit', ORDER: ', memory_order', ORDERS: ', memory_order, memory_order' },
  { X: '_explicit', ORDER: ', memory_order, memory_scope', ORDERS: ', memory_order, memory_order, memory_scope' },
];

const atomics = [
  ...family(
    `{S} {P}_add|{P}_sub|{P}_xchg|{P}_min|{P}_max|{P}_and|{P}_or|{P}_xor(volatile {SPACE} {S} *, {S});
    {S} {P}_inc|{P}_dec(volatile {SPACE} {S} *); {S} {P}_cmpxchg(volatile {SPACE} {S} *, {S}, {S});`,
    [{ P: 'atomic', S: 'int' }, { P: 'atomic', S: 'uint' }, ...atomicIntegers.map((S) => ({ P: 'atom', S }))],
    shared,
  ),
  ...family('float atomic_xchg(volatile {SPACE} float *, float);', shared),
  ...family('void atomic_init(volatile {SPACE} atomic_{S} *, {S});', atomicTypes, atomicSpaces),
  ...family(
    `{S} atomic_load{X}(volatile {SPACE} atomic_{S} *{ORDER});
    void atomic_store{X}(volatile {SPACE} atomic_{S} *, {S}{ORDER});
    {S} atomic_exchange{X}(volatile {SPACE} atomic_{S} *, {S}{ORDER});`,
    atomicTypes,
    atomicSpaces,
    orderings,
  ),
  ...family(
    'bool atomic_compare_exchange_{KIND}{X}(volatile {SPACE} atomic_{S} *, {EXPECTED} {S} *, {S}{ORDERS});',
    each('KIND', ['strong', 'weak']),
    atomicTypes,
    [
      { SPACE: 'generic', EXPECTED: 'generic' },
      ...shared.flatMap((space) => ['global', 'local', 'private'].map((EXPECTED) => ({ ...space, EXPECTED }))),
    ],
    orderings,
  ),
  ...family(
    '{S} atomic_fetch_{KEY}{X}(volatile {SPACE} atomic_{S} *, {S}{ORDER});',
    each('KEY', ['add', 'sub', 'or', 'xor', 'and', 'min', 'max']),
    each('S', atomicIntegers),
    atomicSpaces,
    orderings,
  ),
  ...family(
    'uintptr_t atomic_fetch_add{X}|atomic_fetch_sub{X}(volatile {SPACE} atomic_uintptr_t *, ptrdiff_t{ORDER});',
    atomicSpaces,
    orderings,
  ),
  ...family(
    `bool atomic_flag_test_and_set{X}(volatile {SPACE} atomic_flag *{ORDER});
    void atomic_flag_clear{X}(volatile {SPACE} atomic_flag *{ORDER});`,
    atomicSpaces,
    orderings,
  ),
];

const combinations = (
  prefix: string,
  types: readonly string[],
  operators: readonly string[],
): ReturnType<typeof family> =>
  family(
    `{G} ${prefix}_reduce_{OP}|${prefix}_scan_inclusive_{OP}|${prefix}_scan_exclusive_{OP}({G});`,
    each('G', types),
    each('OP', operators),
  );

const collectives = [
  ...family(`int work_group_all|work_group_any|sub_group_all|sub_group_any(int);
    uint get_sub_group_size|get_max_sub_group_size|get_num_sub_groups|get_enqueued_num_sub_groups|get_sub_group_id
      |get_sub_group_local_id();
    void sub_group_barrier(cl_mem_fence_flags); void sub_group_barrier(cl_mem_fence_flags, memory_scope);`),
  ...family(
    `{G} work_group_broadcast({G}, size_t); {G} work_group_broadcast({G}, size_t, size_t);
    {G} work_group_broadcast({G}, size_t, size_t, size_t);`,
    each('G', [...atomicIntegers, ...FLOATS]),
  ),
  ...family(
    `{G} sub_group_shuffle|sub_group_shuffle_xor|sub_group_shuffle_up|sub_group_shuffle_down({G}, uint);
    {G} sub_group_rotate({G}, int); {G} sub_group_clustered_rotate({G}, int, uint);
    {G} sub_group_broadcast_first({G}); int sub_group_non_uniform_all_equal({G});`,
    each('G', SCALARS),
  ),
  ...family(
    '{G}{N} sub_group_broadcast|sub_group_non_uniform_broadcast({G}{N}, uint);',
    each('G', SCALARS),
    each('N', ['', '2', '3', '4', '8', '16']),
  ),
  ...family(`int sub_group_elect(); int sub_group_non_uniform_all|sub_group_non_uniform_any(int);
    uint4 sub_group_ballot(int); int sub_group_inverse_ballot(uint4); int sub_group_ballot_bit_extract(uint4, uint);
    uint sub_group_ballot_bit_count|sub_group_ballot_inclusive_scan|sub_group_ballot_exclusive_scan
      |sub_group_ballot_find_lsb|sub_group_ballot_find_msb(uint4);
    uint4 get_sub_group_eq_mask|get_sub_group_ge_mask|get_sub_group_gt_mask|get_sub_group_le_mask
      |get_sub_group_lt_mask();`),
  ...combinations('sub_group', SCALARS, ['add', 'min', 'max']),
  ...[
    [SCALARS, ['add', 'mul', 'min', 'max']],
    [INTEGERS, ['and', 'or', 'xor']],
    [['int'], ['logical_and', 'logical_or', 'logical_xor']],
  ].flatMap(([types, operators]) => [
    ...combinations(
      'work_group',
      types.filter((type) => !/char|short/.test(type)),
      operators,
    ),
    ...combinations('sub_group_non_uniform', types, operators),
    ...family('{G} sub_group_clustered_reduce_{OP}({G}, uint);', each('G', types), each('OP', operators)),
  ]),
];

const COORDINATES = { '1d': '', '1d_buffer': '', '1d_array': '2', '2d': '2', '2d_array': '4', '3d': '4' };
const COLOURS = { f: 'float4', h: 'half4', i: 'int4', ui: 'uint4' };
const depthShapes = [
  { SHAPE: '2d_depth', N: '2' },
  { SHAPE: '2d_array_depth', N: '4' },
];
const pixels = [
  ...Object.entries(COORDINATES).flatMap(([SHAPE, N]) =>
    Object.entries(COLOURS).map(([X, COLOUR]) => ({ SHAPE, N, X, COLOUR })),
  ),
  ...depthShapes.map((shape) => ({ ...shape, X: 'f', COLOUR: 'float' })),
];
const planes = ['2d', '2d_array', '2d_depth', '2d_array_depth'];
const query = (prototypes: string, shapes: string[]): Overload[] =>
  family(
    prototypes.replaceAll('()', '({ACCESS} image{SHAPE}_t)'),
    each('SHAPE', shapes),
    each('ACCESS', ['read_only', 'write_only', 'read_write']),
  );

const images = [
  ...family(
    '{COLOUR} read_image{X}(read_only image{SHAPE}_t, sampler_t, {S}{N});',
    pixels.filter(({ SHAPE }) => SHAPE !== '1d_buffer'),
    each('S', ['int', 'float']),
  ),
  ...family('{COLOUR} read_image{X}({A} image{SHAPE}_t, int{N});', pixels, each('A', ['read_only', 'read_write'])),
  ...family(
    'void write_image{X}({A} image{SHAPE}_t, int{N}, {COLOUR});',
    pixels,
    each('A', ['write_only', 'read_write']),
  ),
  ...query('int get_image_width|get_image_channel_data_type|get_image_channel_order();', [
    ...planes,
    ...['1d', '1d_buffer', '1d_array', '3d'],
  ]),
  ...query('int get_image_height(); int2 get_image_dim();', planes),
  ...query('int get_image_height|get_image_depth(); int4 get_image_dim();', ['3d']),
  ...query('size_t get_image_array_size();', ['1d_array', '2d_array', '2d_array_depth']),
];

const extensions = [
  ...family(
    `{G} bit_reverse({G}); {G} bitfield_insert({G}, {G}, uint, uint); {I} bitfield_extract_signed({G}, uint, uint);
    {U} bitfield_extract_unsigned({G}, uint, uint);`,
    gentypes(INTEGERS),
  ),
  ...family(
    `{R} dot({A}4, {B}4); {R} dot_acc_sat({A}4, {B}4, {R}); {R} dot_4x8packed_{SIGNS}_{R}(uint, uint);
    {R} dot_acc_sat_4x8packed_{SIGNS}_{R}(uint, uint, {R});`,
    [
      { SIGNS: 'uu', A: 'uchar', B: 'uchar', R: 'uint' },
      { SIGNS: 'ss', A: 'char', B: 'char', R: 'int' },
      { SIGNS: 'us', A: 'uchar', B: 'char', R: 'int' },
      { SIGNS: 'su', A: 'char', B: 'uchar', R: 'int' },
    ],
  ),
  ...family(
    '{S} atomic_fetch_{KEY}{X}(volatile {SPACE} atomic_{S} *, {S}{ORDER});',
    each('KEY', ['add', 'sub', 'min', 'max']),
    each('S', FLOATS),
    atomicSpaces,
    orderings,
  ),
];

export const OVERLOADS: Readonly<Record<string, readonly Overload[]>> = {
  workItems,
  math,
  integer,
  common,
  geometric,
  relational,
  conversions,
  loadsAndStores,
  shuffles,
  copies,
  atomics,
  collectives,
  images,
  extensions,
};
