// The state of checking one source, and how checking recovers from an error: `fail` reports it and abandons the
// enclosing `attempt`, which is one full expression or declarator. So each of those has one error at most.
import type { IrVariable } from '../ir/nodes.ts';
import type { BuildOptions } from '../options/index.ts';
import type { Compound, SyntaxTree } from '../parse/syntax.ts';
import type { Diagnostics } from '../source/diagnostics.ts';
import type { Location } from '../source/location.ts';
import type { Builtins } from './builtins.ts';
import type { BlockLiteral } from './expressions/blocks.ts';
import { type Binding, type Scope, type StaticObject, type UserFunction, newScope } from './scope.ts';
import type { Case, Expression, FunctionDefinition, Label, Variable } from './tree.ts';
import type { RecordType, Type } from './types.ts';
import type { Mentions } from './warnings/variables.ts';

export interface OpenSwitch {
  /** Absent if the switch's value had an error. */
  readonly type: Type | undefined;
  readonly cases: (Case & { readonly at: Location })[];
  otherwise?: Label;
}

/** What encloses the code being checked. */
export interface Enclosure {
  readonly inLoop: boolean;
  readonly canBreak: boolean;
  /** Whether a constant condition keeps control away. */
  readonly isDead: boolean;
  readonly openSwitch: OpenSwitch | undefined;
  /** The enclosing statement expressions, outermost first. Nothing may jump into one. */
  readonly expressions: readonly Compound[];
}

export interface NamedLabel {
  readonly label: Label;
  definition?: Enclosure & { readonly at: Location };
  readonly jumps: (Enclosure & { readonly at: Location })[];
}

/** A block literal whose body is being checked. */
export interface OpenBlock {
  /** Where the literal stands. */
  readonly scope: Scope;
  readonly body: OpenBody;
  /** For each variable from outside that the body names, its value there and the block's copy. */
  readonly captures: Map<Variable, { readonly value: Expression; readonly variable: Variable }>;
  /** Whether the result's type is that of the values returned, and whether a `return` has settled it. */
  readonly infersResult: boolean;
  hasReturned?: boolean;
}

/** What a function's body gathers. Outside functions, and in operands that are not evaluated, it is thrown away. */
export interface OpenBody {
  readonly owner: UserFunction | undefined;
  readonly variables: Variable[];
  readonly calls: Map<UserFunction, Location>;
  readonly labels: Map<string, NamedLabel>;
  readonly block?: OpenBlock;
  enclosure: Enclosure;
}

/** The first bytes of static data, and by offset the symbols whose addresses are added to them. */
export interface Contents {
  readonly bytes: Uint8Array;
  readonly relocations: ReadonlyMap<number, string>;
}

export interface Context {
  readonly options: BuildOptions;
  readonly diagnostics: Diagnostics;
  readonly builtins: Builtins;
  readonly isLibrary: boolean;
  halfEnabled: boolean;
  /** What casts that drop an address space give, once there has been one: see expressions/spaces.ts. */
  droppedSpaces: 'kept' | 'generic' | undefined;
  /** What `#pragma OPENCL FP_CONTRACT` last said. */
  contraction: 'ON' | 'OFF' | 'DEFAULT';
  scope: Scope;
  body: OpenBody;
  /** The names of the functions that the source defines, before or after this point. */
  readonly definedNames: ReadonlySet<string>;
  /** Functions and variables with linkage, whatever scope declared them. */
  readonly functions: Map<string, UserFunction[]>;
  readonly objects: Map<string, StaticObject>;
  /** The source's variables by symbol, and of those the ones whose bytes never change. */
  readonly data: Map<string, IrVariable>;
  readonly fixedData: Map<string, Contents & { readonly size: number }>;
  /** The symbols of string literals, by their bytes. */
  readonly strings: Map<string, string>;
  /** The values of `const` variables with constant initialisers, which real code uses as constant expressions. */
  readonly knownValues: Map<Variable, Expression>;
  /** For the variables of the open function that would get a warning if they were not used. */
  readonly mentions: Map<Binding, Mentions>;
  /** Records with a field that had an error. A name that such a record lacks is not reported. */
  readonly brokenRecords: Set<RecordType>;
  /** Each block literal has a type object of its own. `definitions` are their functions and kernels, by symbol. */
  readonly seen: { writesVolatileLocals: boolean };
  readonly blocks: {
    count: number;
    readonly literals: Map<Type, BlockLiteral>;
    readonly definitions: Map<string, FunctionDefinition>;
  };
}

export function newBody(owner?: UserFunction): OpenBody {
  const enclosure = { inLoop: false, canBreak: false, isDead: false, openSwitch: undefined, expressions: [] };
  return { owner, variables: [], calls: new Map(), labels: new Map(), enclosure };
}

export function newContext(
  tree: SyntaxTree,
  options: BuildOptions,
  builtins: Builtins,
  diagnostics: Diagnostics,
  isLibrary: boolean,
): Context {
  return {
    options,
    diagnostics,
    builtins,
    isLibrary,
    halfEnabled: isLibrary,
    droppedSpaces: undefined,
    contraction: 'DEFAULT',
    scope: newScope(),
    body: newBody(),
    definedNames: new Set(
      tree.declarations.flatMap((node) => (node.kind === 'function' && node.declarator.name) || []),
    ),
    functions: new Map(),
    objects: new Map(),
    data: new Map(),
    fixedData: new Map(),
    strings: new Map(),
    knownValues: new Map(),
    mentions: new Map(),
    brokenRecords: new Set(),
    seen: { writesVolatileLocals: false },
    blocks: { count: 0, literals: new Map(), definitions: new Map() },
  };
}

const ABANDONED = new Error('checking was abandoned outside any attempt');

export const CHECK_AGAIN = new Error('the source was to be checked again, with the generic address space');

/** Reports an error after which an attempt is abandoned. */
export function reportFailure(context: Context, at: Location, message: string): void {
  if (context.droppedSpaces === 'kept') throw CHECK_AGAIN;
  context.diagnostics.error(at, message);
}

/** Gives up on something whose fault has been reported already. */
export function abandon(): never {
  throw ABANDONED;
}

export function fail(context: Context, at: Location, message: string): never {
  reportFailure(context, at, message);
  abandon();
}

/** Fails with a note on the declaration that this one clashes with. */
export function failAgainst(context: Context, at: Location, message: string, earlier: Location): never {
  context.diagnostics.error(at, message);
  context.diagnostics.note(earlier, 'the earlier one is here');
  abandon();
}

export function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (thrown) {
    if (thrown !== ABANDONED) throw thrown;
    return undefined;
  }
}

/** Works in a new scope, and in another body if one is given. */
export function nested<Result>(context: Context, work: () => Result, body = context.body): Result {
  const { scope: outerScope, body: outerBody } = context;
  context.scope = newScope(outerScope);
  context.body = body;
  try {
    return work();
  } finally {
    context.scope = outerScope;
    context.body = outerBody;
  }
}

export function within<Result>({ body }: Context, change: Partial<Enclosure>, work: () => Result): Result {
  const outer = body.enclosure;
  body.enclosure = { ...outer, ...change, isDead: outer.isDead || !!change.isDead };
  try {
    return work();
  } finally {
    body.enclosure = outer;
  }
}

/** For faults of values, which macros and tuning parameters leave in code that never runs. */
export function warnIfReached(context: Context, at: Location, message: string): void {
  if (!context.body.enclosure.isDead) context.diagnostics.warning(at, message);
}

export function unevaluated<Result>(context: Context, work: () => Result): Result {
  return nested(context, work, newBody(context.body.owner));
}

export function bind(context: Context, name: string, at: Location, binding: Binding): void {
  const earlier = context.scope.names.get(name);
  if (earlier && earlier.kind !== 'broken' && !isRedeclaration(earlier, binding)) {
    failAgainst(context, at, `redefinition of '${name}'`, earlier.at);
  }
  context.scope.names.set(name, { ...binding, at });
}

function isRedeclaration(earlier: Binding, later: Binding): boolean {
  if (earlier.kind === 'static' && later.kind === 'static') return earlier.object === later.object;
  return earlier.kind === 'functions' && later.kind === 'functions';
}

export function hasFeature(context: Context, feature: string): boolean {
  if (context.isLibrary || context.options.features.has(feature)) return true;
  return context.droppedSpaces === 'generic' && feature === '__opencl_c_generic_address_space';
}

export const NEEDS_VERSION_2 = 'needs OpenCL C 2.0 or later: build with -cl-std=CL2.0 or -cl-std=CL3.0';

/** Fails unless the language is 2.0 or later and has the feature, if `what` belongs to one. */
export function requireVersion2(context: Context, at: Location, what: string, feature?: string): void {
  if (!context.isLibrary && context.options.version < 200) fail(context, at, `${what} ${NEEDS_VERSION_2}`);
  if (feature && !hasFeature(context, feature)) {
    fail(context, at, `${what} needs the feature ${feature}, which this device does not have`);
  }
}

/** The first use of `half` without its pragma gets a warning, and stands for the pragma. */
export function noteHalf(context: Context, at: Location, what: string): void {
  if (context.halfEnabled) return;
  context.halfEnabled = true;
  context.diagnostics.warning(at, `${what} needs '#pragma OPENCL EXTENSION cl_khr_fp16 : enable' in standard OpenCL C`);
}
