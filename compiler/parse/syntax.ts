// The syntax tree. It records what was written; only literals, precedence and parentheses are already resolved.
//
// Built-in types that are not keywords (`uint`, `float4`, `size_t`, `image2d_t`, `atomic_int`, `cl_mem_fence_flags`)
// arrive as typedef names do, in every language version: see type-names.ts. A program may shadow or redefine them.
//
// No path through the tree is deeper than NESTING_LIMIT, except that the `left` of a `binary` and the `whenFalse` of a
// `conditional` do not count: they must be walked with a loop. Chains of `else if` and of labels are flat lists.
import type { Location } from '../source/location.ts';

export const NESTING_LIMIT = 600;

export interface Node {
  /** An operator's own token, a declarator's name, and otherwise the first token. */
  readonly at: Location;
}

export interface Name extends Node {
  readonly name: string;
}

/** One entry of `__attribute__((…))`. The name has lost any `__` around it; `__packed__` is `packed`. */
export interface Attribute extends Name {
  readonly arguments: readonly (Expression | TypeName)[];
}

// Types and declarations

export type TypeKeyword =
  'void' | 'bool' | 'char' | 'short' | 'int' | 'long' | 'half' | 'float' | 'double' | 'signed' | 'unsigned';

/** Other spellings (`__global`, `__inline__`, `__restrict`, `__kernel`) arrive as these. */
export type Modifier =
  | ('typedef' | 'extern' | 'static' | 'auto' | 'register')
  | ('inline' | 'kernel' | '_Noreturn')
  | ('const' | 'volatile' | 'restrict' | '_Atomic')
  | ('global' | 'local' | 'constant' | 'private' | 'generic')
  | ('read_only' | 'write_only' | 'read_write' | 'pipe');

/** Everything that may stand beside a type, or after a `*`, in the order written. Nothing is validated. */
export interface Modifiers {
  readonly words: readonly (Node & { readonly word: Modifier })[];
  readonly attributes: readonly Attribute[];
  /** The operands of `_Alignas`. */
  readonly alignments: readonly (Expression | TypeName)[];
}

export interface RecordSpecifier extends Node {
  readonly kind: 'struct' | 'union';
  readonly tag?: Name;
  /** Absent without braces. A member's declarators have no initialiser; an anonymous struct has no declarator. */
  readonly members?: readonly (Declaration | StaticAssertion)[];
  /** Those after the keyword and those straight after the closing brace. */
  readonly attributes: readonly Attribute[];
  /** The greatest alignment of a member, under `#pragma pack`. */
  readonly pack?: number;
}

export interface Enumerator extends Name {
  readonly value?: Expression;
}

export interface EnumSpecifier extends Node {
  readonly kind: 'enum';
  readonly tag?: Name;
  /** The type after a colon, as in `enum small : uchar`. */
  readonly base?: Specifiers;
  readonly enumerators?: readonly Enumerator[];
  readonly attributes: readonly Attribute[];
}

export type TypeSpecifier =
  /** In the order written, and not validated: `long unsigned int`, but also `float char`. */
  | (Node & { readonly kind: 'keywords'; readonly words: readonly TypeKeyword[] })
  /** A typedef or a built-in type. */
  | (Name & { readonly kind: 'name' })
  | RecordSpecifier
  | EnumSpecifier
  | (Node & { readonly kind: 'typeof'; readonly operand: Expression | TypeName })
  /** `__auto_type`. */
  | (Node & { readonly kind: 'inferred' })
  /** `_Atomic(T)`. */
  | (Node & { readonly kind: 'atomic'; readonly type: TypeName });

/** There is always a type: the parser reports a missing one. */
export interface Specifiers extends Node, Modifiers {
  readonly type: TypeSpecifier;
}

export interface Parameter extends Node {
  readonly specifiers: Specifiers;
  readonly declarator: Declarator;
}

export interface FunctionDerivation extends Node {
  readonly kind: 'function';
  /** Empty for `()`. `(void)` is one parameter without a name. */
  readonly parameters: readonly Parameter[];
  readonly variadic: boolean;
}

export type Derivation =
  /** `*` and `^`. */
  | (Node & { readonly kind: 'pointer' | 'block'; readonly modifiers: Modifiers })
  /** The modifiers are those inside the brackets, as in `int a[static const 4]`. */
  | (Node & { readonly kind: 'array'; readonly length?: Expression; readonly modifiers: Modifiers })
  | FunctionDerivation;

export interface Declarator extends Node {
  /** Absent in type names, and where parameters and bit-fields have none. */
  readonly name?: string;
  /** In the order in which they apply to the specifiers' type: `int *a[2][3]` is pointer, array of 3, array of 2. */
  readonly derivations: readonly Derivation[];
  /** Those before and after the declarator. */
  readonly attributes: readonly Attribute[];
}

export interface TypeName extends Node {
  readonly kind: 'type';
  readonly specifiers: Specifiers;
  readonly declarator: Declarator;
}

export type Designator =
  | (Name & { readonly kind: 'field' })
  /** `[index]`, or `[index ... last]`. */
  | (Node & { readonly kind: 'index'; readonly index: Expression; readonly last?: Expression });

export interface InitializerItem {
  readonly designators: readonly Designator[];
  readonly value: Initializer;
}

export interface InitializerList extends Node {
  readonly kind: 'list';
  readonly items: readonly InitializerItem[];
}

export type Initializer = Expression | InitializerList;

export interface InitDeclarator {
  readonly declarator: Declarator;
  readonly initializer?: Initializer;
  /** The width of a bit-field, which OpenCL C forbids. */
  readonly bits?: Expression;
}

export interface Declaration extends Node {
  readonly kind: 'declaration';
  readonly specifiers: Specifiers;
  readonly declarators: readonly InitDeclarator[];
}

export interface StaticAssertion extends Node {
  readonly kind: 'static-assert';
  readonly condition: Expression;
  readonly message?: string;
}

export interface FunctionDefinition extends Node {
  readonly kind: 'function';
  readonly specifiers: Specifiers;
  /** Has a name, and its last derivation is a function. */
  readonly declarator: Declarator;
  readonly body: Compound;
}

/**
 * `#pragma OPENCL EXTENSION name : enable` and `#pragma OPENCL FP_CONTRACT ON`. The preprocessor has already warned
 * of unknown extensions. One that stands inside a declaration or function arrives just before it.
 */
export type Pragma =
  | (Name & { readonly kind: 'extension'; readonly enable: boolean })
  | (Node & { readonly kind: 'fp-contract'; readonly state: 'ON' | 'OFF' | 'DEFAULT' });

export type TopLevel = Declaration | FunctionDefinition | StaticAssertion | Pragma;

export interface SyntaxTree {
  readonly declarations: readonly TopLevel[];
}

// Expressions

export type BinaryOperator =
  | ('*' | '/' | '%' | '+' | '-' | '<<' | '>>' | '&' | '^' | '|')
  | ('<' | '>' | '<=' | '>=' | '==' | '!=')
  | ('&&' | '||' | ',');
export type AssignmentOperator = '=' | '*=' | '/=' | '%=' | '+=' | '-=' | '<<=' | '>>=' | '&=' | '^=' | '|=';
type UnaryOperator = '+' | '-' | '!' | '~' | '*' | '&' | '++' | '--';

type Form<Kind extends string, Fields = unknown> = Node & { readonly kind: Kind } & Readonly<Fields>;

export type Expression =
  /** Also `__func__`, and built-in enumeration constants such as `memory_order_relaxed`. */
  | Form<'identifier', { name: string }>
  /** Also character constants, which may be negative, and `true` and `false`. */
  | Form<'integer', { type: 'bool' | 'int' | 'uint' | 'long' | 'ulong'; value: bigint; isLongLong?: boolean }>
  /** The value is rounded to the type, and the type follows `-cl-single-precision-constant`. */
  | Form<'float', { type: 'half' | 'float' | 'double'; value: number }>
  /** Neighbouring literals are joined. The closing NUL is not among the bytes. */
  | Form<'string', { bytes: Uint8Array }>
  | Form<'unary', { operator: UnaryOperator; operand: Expression }>
  | Form<'postfix', { operator: '++' | '--'; operand: Expression }>
  | Form<'binary', { operator: BinaryOperator; left: Expression; right: Expression }>
  | Form<'assign', { operator: AssignmentOperator; target: Expression; value: Expression; isInParentheses?: true }>
  /** `whenTrue` is absent in `a ?: b`. */
  | Form<'conditional', { condition: Expression; whenTrue?: Expression; whenFalse: Expression }>
  | Form<'call', { callee: Expression; arguments: readonly Expression[] }>
  | Form<'index', { base: Expression; index: Expression }>
  /** Also swizzles. */
  | Form<'member', { base: Expression; name: string; arrow: boolean }>
  | Form<'cast', { type: TypeName; operand: Expression }>
  /** `(float4)(a, b, …)`, with two elements or more. `(float4)(a)` is a cast. */
  | Form<'vector-literal', { type: TypeName; elements: readonly Expression[] }>
  | Form<'compound-literal', { type: TypeName; initializer: InitializerList }>
  | Form<'measure', { operator: 'sizeof' | 'alignof' | 'vec_step'; operand: Expression | TypeName }>
  /** `__builtin_astype(x, T)`, `__builtin_convertvector(x, T)`, `__builtin_bit_cast(T, x)` and `__ir_cast(T, x)`. */
  | Form<'reinterpret' | 'convert-vector' | 'bit-cast' | 'ir-cast', { type: TypeName; operand: Expression }>
  /** `__builtin_offsetof(T, a.b[2])`. */
  | Form<'offsetof', { type: TypeName; designators: readonly Designator[] }>
  /** `__builtin_types_compatible_p(T, U)`. */
  | Form<'types-compatible', { left: TypeName; right: TypeName }>
  /** `_Generic`. The `default` association has no type. */
  | Form<'generic', { control: Expression; associations: readonly { type?: TypeName; value: Expression }[] }>
  /** `({ … })`. */
  | Form<'statements', { body: Compound }>
  /** `^ result (parameters) { … }`. */
  | Form<'block', { result?: TypeName; parameters: readonly Parameter[]; body: Compound }>;

// Statements

/** From `#pragma unroll`, `#pragma nounroll`, `#pragma clang loop` or `__attribute__((opencl_unroll_hint))`. */
export interface UnrollHint extends Node {
  /** A constant expression. Absent asks for full unrolling, and 1 for none. */
  readonly count?: Expression;
}

export type Label =
  | Form<'named', { name: string }>
  /** `case value:`, or `case value ... last:`. */
  | Form<'case', { value: Expression; last?: Expression }>
  | Form<'default'>;

export interface Branch extends Node {
  readonly condition: Expression;
  readonly body: Statement;
}

export interface Compound extends Node {
  readonly kind: 'compound';
  readonly items: readonly BlockItem[];
  /** The closing brace. */
  readonly end: Location;
}

/** `"=r"(x)`, or without a value a clobber. The bytes are those of the string. */
export interface AssemblyOperand extends Node {
  readonly bytes: Uint8Array;
  readonly value?: Expression;
}

export type BlockItem = Statement | Declaration | StaticAssertion;

export type Statement =
  | Compound
  | Form<'empty' | 'break' | 'continue'>
  | Form<'expression', { expression: Expression }>
  /** `if … else if … else if … else otherwise`. */
  | Form<'if', { branches: readonly Branch[]; otherwise?: Statement }>
  | Form<'switch', { value: Expression; body: Statement }>
  | Form<'while' | 'do', { condition: Expression; body: Statement; unroll?: UnrollHint }>
  | Form<
      'for',
      {
        initial?: Declaration | Expression;
        condition?: Expression;
        step?: Expression;
        body: Statement;
        unroll?: UnrollHint;
      }
    >
  /** The body is `empty` where the labels stand before a declaration or a closing brace. */
  | Form<'labeled', { labels: readonly Label[]; body: Statement }>
  | Form<'goto', { label: string }>
  /** `asm("bytes" : outputs : inputs : clobbers)`. */
  | Form<'assembly', { bytes: Uint8Array; lists: readonly (readonly AssemblyOperand[])[] }>
  | Form<'return', { value?: Expression }>;
