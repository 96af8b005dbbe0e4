// The typed tree: a program that is known to be valid, with nothing left implicit. Every conversion is a node,
// initialisers are stores at offsets, and static data is bytes. Lowering it needs no rule of the language.
//
// Long inputs are deep in two directions only, which consumers walk in a loop: the `operand` of an `Operation`
// (`a + b + c + …`), and the `ifFalse` of a conditional. Everything else that can be long is a list.
import type { KernelSignature } from '../../runtime/format/manifest.ts';
import type { IrVariable } from '../ir/nodes.ts';
import type {
  AtomicOp,
  BaseName,
  BinaryOp,
  Combination,
  CombineOp,
  ExchangeOp,
  FastMath,
  QueryName,
  Space,
  UnaryOp,
} from '../ir/opcodes.ts';
import type { Location } from '../source/location.ts';
import type { Qualifiers, Type } from './types.ts';

/** A parameter, a private variable or a temporary. Its identity is the object's: names repeat. */
export interface Variable {
  readonly name: string;
  readonly type: Type;
  readonly alignment: number;
  /** False if the variable is no aggregate and is only ever read and written by name, whole or by lanes. */
  inMemory: boolean;
  /** Whether it is declared without a value, and then whether a read by name may come before any write. */
  isBare?: true;
  mayBeReadUnset?: true;
}

/** Stores into a variable, to be made in order. */
export interface Initializer {
  /** Whether the stores leave out part of the variable, so that all of it must be zeroed first. */
  readonly zeroFirst: boolean;
  /** A variable that is no aggregate has exactly one store. A value may itself be an aggregate. */
  readonly stores: readonly { readonly offset: number; readonly value: Expression }[];
}

/** An array in a struct, which a pointer into it must not leave. */
export interface MemberArray {
  readonly name: string;
  readonly type: Type;
}

/** Something that can be read, written or pointed at. */
export type Place = Qualifiers & { readonly type: Type; readonly at: Location } & (
    | { readonly kind: 'variable'; readonly variable: Variable }
    /** A variable of this source, or of another. */
    | { readonly kind: 'static'; readonly symbol: string }
    /** A variable that is initialised each time this is evaluated: a compound literal, or a value that needs a home. */
    | { readonly kind: 'temporary'; readonly variable: Variable; readonly initializer: Initializer }
    | { readonly kind: 'dereference'; readonly pointer: Expression }
    | { readonly kind: 'member'; readonly base: Place; readonly offset: number; readonly array?: MemberArray }
    /** Lanes of a vector, which is never itself `lanes`. A lane that it lacks reads as anything, and is not written. */
    | { readonly kind: 'lanes'; readonly base: Place; readonly lanes: readonly number[] }
  );

export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>';
export type ComparisonOperator = '==' | '!=' | '<' | '<=' | '>' | '>=';

/** What an expression does with its `operand`, which is evaluated first. */
export type Operation =
  /**
   * Between number types with the same lanes, as C does it. Never to `bool`, which is a comparison.
   * From `bool`, true becomes 1 in a scalar, and -1 in a vector (which is then of signed integers).
   */
  | { readonly kind: 'convert' }
  /**
   * The same bytes as another type of the same `sizeOf`. Neither is an aggregate or `bool`. A cast from a pointer to an
   * integer `exposes` its address.
   */
  | { readonly kind: 'reinterpret'; readonly exposes?: true }
  /** Picks lanes, and so also splats a scalar. A lane that the operand lacks reads as anything. */
  | { readonly kind: 'swizzle'; readonly lanes: readonly number[] }
  /** `~` also negates `bool`. */
  | { readonly kind: 'unary'; readonly operator: '-' | '~' }
  /** Both operands have the result's type, shifts too, whose counts wrap. `bool` vectors take `&` and `|`. */
  | { readonly kind: 'arithmetic'; readonly operator: ArithmeticOperator; readonly right: Expression }
  /** Both operands are numbers of one type, not `bool`. Gives a `bool` for each lane. */
  | { readonly kind: 'compare'; readonly operator: ComparisonOperator; readonly right: Expression }
  /** On `bool` scalars; `right` is evaluated only if it decides the result. */
  | { readonly kind: 'logical'; readonly operator: '&&' | '||'; readonly right: Expression }
  /** Adds `index * stride` bytes to a pointer. `index` is an `int` or a `uint`, and `stride` may be negative. */
  | { readonly kind: 'offset'; readonly index: Expression; readonly stride: number; readonly array?: MemberArray }
  /** Takes each lane from one of two vectors, which are both evaluated, as the operand's `bool` lanes say. */
  | { readonly kind: 'select'; readonly ifTrue: Expression; readonly ifFalse: Expression }
  /** Drops the operand, and gives `right`. */
  | { readonly kind: 'comma'; readonly right: Expression }
  /** Drops the operand; the type is `void`. */
  | { readonly kind: 'discard' };

/** An IR operation that the library asks for by name. `arguments` are its operands, in the IR's order. */
export type Intrinsic =
  | { readonly kind: 'binary'; readonly op: BinaryOp }
  | { readonly kind: 'unary'; readonly op: UnaryOp }
  | { readonly kind: 'atomic'; readonly op: AtomicOp; readonly space: Space }
  | { readonly kind: 'query'; readonly name: QueryName; readonly dimension: number }
  | { readonly kind: 'exchange'; readonly op: ExchangeOp }
  | { readonly kind: 'combine'; readonly name: Combination; readonly op: CombineOp }
  | { readonly kind: 'base'; readonly name: BaseName }
  | { readonly kind: 'lookup' | 'ballot' }
  | { readonly kind: 'barrier' | 'rendezvous' | 'fence' | 'trap' };

export type Expression = { readonly type: Type; readonly at: Location } & (
  | (Operation & { readonly operand: Expression })
  /** The bit pattern of each lane, as an unsigned number. Pointers and opaque values have one lane. */
  | { readonly kind: 'constant'; readonly lanes: readonly bigint[] }
  | { readonly kind: 'load'; readonly place: Place }
  /** Of a place that is in memory and is not `lanes`. */
  | { readonly kind: 'address'; readonly place: Place }
  /** Gives the value stored. */
  | { readonly kind: 'assign'; readonly place: Place; readonly value: Expression }
  /**
   * A compound assignment, `++` or `--`. Evaluates `right`, finds and reads the place, and stores `value`,
   * in which `input` nodes stand for those two. Gives the place's old or new value.
   */
  | {
      readonly kind: 'update';
      readonly place: Place;
      readonly right: Expression;
      readonly value: Expression;
      readonly gives: 'old' | 'new';
    }
  | { readonly kind: 'input'; readonly which: 'old' | 'right' }
  /** Lines up the lanes of scalars and vectors, all of the result's scalar type. */
  | { readonly kind: 'vector'; readonly parts: readonly Expression[] }
  /** The condition is a `bool` scalar, and only one arm is evaluated. The type may be `void` or a struct. */
  | {
      readonly kind: 'conditional';
      readonly condition: Expression;
      readonly ifTrue: Expression;
      readonly ifFalse: Expression;
    }
  /**
   * Arguments have the parameters' types. If `mapped`, the function is an elementwise one on scalars, and the
   * arguments and the result are vectors of one length.
   */
  | {
      readonly kind: 'call';
      readonly symbol: string;
      readonly arguments: readonly Expression[];
      readonly mapped: boolean;
    }
  | { readonly kind: 'intrinsic'; readonly intrinsic: Intrinsic; readonly arguments: readonly Expression[] }
  /** The arguments are numbers and pointers, promoted as runtime/format/printf.ts says. Gives an `int`. */
  | { readonly kind: 'printf'; readonly format: Expression; readonly arguments: readonly Expression[] }
  /** A statement expression. Without a `result` the type is `void`. */
  | { readonly kind: 'statements'; readonly statements: readonly Statement[]; readonly result: Expression | undefined }
);

export type ExpressionOf<Kind extends Expression['kind']> = Expression & { readonly kind: Kind };

/** A target of `goto` or `switch`. Its identity is the object's. */
export interface Label {
  readonly name: string;
}

/** Takes the values from `low` to `high`, which are signed if the switch's value is. No two cases overlap. */
export interface Case {
  readonly low: bigint;
  readonly high: bigint;
  readonly label: Label;
}

/** Conditions are `bool` scalars. Scopes are gone: a block's statements are spliced into the list that holds it. */
export type Statement = { readonly at: Location } & (
  | { readonly kind: 'expression'; readonly expression: Expression }
  /** Of a variable that `isBare`. In a loop, it has no value from the last trip. */
  | { readonly kind: 'declare'; readonly variable: Variable; readonly inLoop: boolean }
  | { readonly kind: 'initialize'; readonly variable: Variable; readonly initializer: Initializer }
  /** Runs the first arm whose condition holds, or else `otherwise`. */
  | {
      readonly kind: 'if';
      readonly arms: readonly { readonly condition: Expression; readonly body: readonly Statement[] }[];
      readonly otherwise: readonly Statement[];
    }
  /** `continue` goes to `step`. `testsFirst` is false for `do`. `unroll` is as on an IR block. */
  | {
      readonly kind: 'loop';
      readonly testsFirst: boolean;
      readonly condition: Expression | undefined;
      readonly body: readonly Statement[];
      readonly step: Expression | undefined;
      readonly unroll: number | undefined;
    }
  /** The value is an integer of 32 or 64 bits. The labels stand anywhere in the body, however deep. */
  | {
      readonly kind: 'switch';
      readonly value: Expression;
      readonly cases: readonly Case[];
      readonly otherwise: Label | undefined;
      readonly body: readonly Statement[];
    }
  | { readonly kind: 'label' | 'goto'; readonly label: Label }
  | { readonly kind: 'break' | 'continue' }
  /** Has a value if, and only if, the function has a result. */
  | { readonly kind: 'return'; readonly value: Expression | undefined }
);

export interface FunctionDefinition {
  readonly symbol: string;
  readonly result: Type;
  readonly parameters: readonly Variable[];
  /** All other variables and temporaries, wherever they are declared: `goto` can skip a declaration. */
  readonly variables: readonly Variable[];
  /** May run off its end although there is a result, which is then any value. */
  readonly body: readonly Statement[];
  readonly internal: boolean;
  readonly inline: 'always' | 'never' | undefined;
  readonly elementwise: boolean;
  readonly fastMath: FastMath | undefined;
  /** Present on kernels, which other functions may also call. */
  readonly kernel: KernelSignature | undefined;
  /** The symbols of the functions that it calls, other than built-ins. */
  readonly callees: readonly string[];
  readonly at: Location;
}

/** What one source file defines. */
export interface TranslationUnit {
  readonly functions: readonly FunctionDefinition[];
  /** Program-scope, `static`, `constant` and `local` variables, and string literals, ready for the IR. */
  readonly variables: readonly IrVariable[];
  /** Whether it defines every function and variable that it declares, so that linking cannot miss one. */
  readonly isComplete: boolean;
  /** Whether it may hold code that counts on the lock step of a GPU. */
  readonly writesVolatileLocals: boolean;
}
