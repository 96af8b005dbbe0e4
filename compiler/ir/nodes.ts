// The IR: functions in SSA form, whose blocks take parameters where other compilers have phis.
// Nodes hold no lists of their uses and no links to their blocks; a pass that needs those computes them.
import type { KernelSignature } from '../../runtime/format/manifest.ts';
import type { Location } from '../source/location.ts';
import type {
  AtomicOp,
  BaseName,
  BinaryOp,
  Combination,
  CombineOp,
  CompareOp,
  ConvertOp,
  ExchangeOp,
  FastMath,
  QueryName,
  Space,
  UnaryOp,
} from './opcodes.ts';
import type { Type } from './types.ts';

interface Identified {
  /** Unique, for use in keys. It differs between runs, so it must never decide an order or reach the output. */
  readonly id: number;
  readonly type: Type;
  /** These two belong to marks.ts. */
  marker: number;
  mark: unknown;
}

/** Constants are interned, so equal ones are `===`. They belong to no block. */
export interface Constant extends Identified {
  readonly kind: 'constant';
  /** The bit pattern of each lane, as an unsigned number. */
  readonly lanes: readonly bigint[];
}

/** A parameter of a block. Those of the entry block are the function's. */
export interface Parameter extends Identified {
  readonly kind: 'parameter';
}

/** How reports speak of a variable. The elements of an array of arrays are the innermost. */
export interface Label {
  readonly name: string;
  readonly elementBytes: number;
}

/** What is known of the memory that an access touches. */
export interface Addressing {
  readonly space: Space;
  /** Two accesses of one kernel that have different classes never touch the same bytes. */
  readonly aliasClass?: number;
}

export type NoteOp = 'unset' | 'copy' | 'member' | 'exposed';

/** What an instruction does, apart from its operands. */
export type Operation =
  | { readonly kind: 'binary'; readonly op: BinaryOp; readonly fastMath?: FastMath }
  | { readonly kind: 'unary'; readonly op: UnaryOp }
  | { readonly kind: 'compare'; readonly op: CompareOp }
  | { readonly kind: 'convert'; readonly op: ConvertOp; readonly fastMath?: FastMath }
  /** The same bytes as another type of the same size, whose lanes may differ in number. Not for `i1`. */
  | { readonly kind: 'bitcast' }
  /** `condition, ifTrue, ifFalse`. The condition is one `i1`, or one for each lane. */
  | { readonly kind: 'select' }
  /**
   * Lines up the lanes of any number of operands, scalars included, and picks lanes from that row.
   * This one operation splats, extracts, inserts, builds, joins and swizzles.
   */
  | { readonly kind: 'shuffle'; readonly picks: readonly number[] }
  /**
   * `table, indices`: a shuffle that is chosen at run time. Each 128 bits of the result pick from the same 128 bits of the
   * table, by integers as wide as the lanes, taken modulo the number of lanes there.
   */
  | { readonly kind: 'lookup' }
  /** Of an `i1` vector: whether any or all lanes are set, or an `i32` with a bit for each of up to 32 lanes. */
  | { readonly kind: 'reduce'; readonly op: 'any' | 'all' | 'bitmask' }
  /**
   * `value, operand`: the value of the work-item that `op` finds, modulo the size of a sub-group. If that one is not
   * active, the result is unspecified. This and the next two are the *collectives*.
   */
  | { readonly kind: 'exchange'; readonly op: ExchangeOp }
  /** Of an `i1`: an `i32x2` with a bit for each active work-item of the sub-group that gives true. */
  | { readonly kind: 'ballot' }
  /**
   * Combines a scalar of the sub-group's active work-items, in an order that only its size decides. `reduce` also takes
   * the size of a cluster, a power of two.
   */
  | { readonly kind: 'combine'; readonly name: Combination; readonly op: CombineOp }
  /** `address`, and `address, value`. Any alignment will do. */
  | ({ readonly kind: 'load' | 'store'; readonly volatile: boolean } & Addressing)
  /** `base, offsets`, and `base, offsets, values`: an access at `base + offset` for each lane, lowest lane first. */
  | ({ readonly kind: 'gather' | 'scatter' } & Addressing)
  | ({ readonly kind: 'atomic'; readonly op: AtomicOp } & Addressing)
  /** Orders this thread's accesses as other threads see them. */
  | { readonly kind: 'fence' }
  /** Waits for the whole work-group. */
  | { readonly kind: 'barrier' }
  /** Waits for the sub-group. Passes treat it as a fence. */
  | { readonly kind: 'rendezvous' }
  /** The address of private memory that lasts as long as the call. Slots stand in the entry block. */
  | { readonly kind: 'slot'; readonly size: number; readonly alignment: number; readonly label?: Label }
  /**
   * Gives its first operand, an address, and tells the sanitizer what only the source says of it: that `size` bytes there
   * are `unset`; that a `copy` of them to the second operand follows, through the result; that it is held to a `member`
   * of that size and label, or without a label to none; or that a cast has `exposed` it as an integer.
   */
  | { readonly kind: 'note'; readonly op: NoteOp; readonly size: number; readonly label?: Label }
  /** The address of a variable of the module. */
  | { readonly kind: 'address'; readonly symbol: string }
  | { readonly kind: 'query'; readonly name: QueryName; readonly dimension: number }
  | { readonly kind: 'base'; readonly name: BaseName }
  | { readonly kind: 'call'; readonly callee: string }
  /**
   * Calls an elementwise function on each lane of its operands, which are vectors of one length.
   * This is how one scalar definition of a built-in serves all its vector overloads.
   */
  | { readonly kind: 'map'; readonly callee: string };

export type Instruction = Operation & Identified & { operands: Value[]; readonly at: Location | undefined };

/** The instructions of the given kinds. */
export type InstructionOf<Kind extends Operation['kind']> = Instruction & { readonly kind: Kind };

export type Value = Constant | Parameter | Instruction;

export interface Edge {
  target: Block;
  /** One for each parameter of the target. */
  args: Value[];
  /** On an edge of a branch: control seldom goes this way. It is only a hint, which a pass may lose. */
  isRare?: boolean;
}

/** All terminators have the same fields, so that a pass can walk operands and edges without asking which it has. */
export interface Terminator {
  /**
   * `jump` has one edge. `branch` has an `i1` operand, and edges for true and false. `return` has the result, if any.
   * `trap` fails the launch.
   */
  readonly kind: 'jump' | 'branch' | 'return' | 'trap';
  operands: Value[];
  edges: Edge[];
  readonly at: Location | undefined;
}

export interface Block {
  readonly id: number;
  parameters: Parameter[];
  instructions: Instruction[];
  terminator: Terminator;
  /** On a loop header, the count of `#pragma unroll`: 1 forbids unrolling, and `Infinity` asks for all of it. */
  unroll?: number;
  /** These two belong to flow/graph.ts. */
  lastWalk: number;
  lastPosition: number;
}

export interface IrFunction {
  readonly name: string;
  readonly result: Type;
  /** The entry block comes first, and no edge leads to it. The order of the rest means nothing. */
  blocks: Block[];
  /** Other modules cannot refer to an internal function. */
  internal?: boolean;
  inline?: 'always' | 'never';
  /** It is built for the sanitizer, which takes its notes out again. No other function has any. */
  takesNotes?: boolean;
  /**
   * Takes and gives scalars, reads nothing but constants, has no effect and ends for all arguments,
   * so it may run on lanes that hold garbage.
   */
  elementwise?: boolean;
  /** It is `fma`, for which relaxed SIMD has an instruction. Its body serves the hosts that lack that. */
  fused?: boolean;
  /** It watches the program, and orders nothing in it. Even the lanes of a sub-group call it one at a time. */
  serial?: boolean;
  /** Those of the kernels that reach it, if it depends on them: see link/sub-groups.ts. */
  subGroupSize?: number;
  lockStep?: boolean;
  /**
   * Present on kernels. Numbers and vectors are passed as values (`half` as `i16`), a struct or union as the address
   * of bytes that must not be written, and everything else as one `i32`.
   */
  kernel?: KernelSignature;
  readonly at?: Location;
}

/** A variable that outlives calls: one for the program, or one for each work-group if its space is `local`. */
export interface IrVariable {
  readonly name: string;
  readonly space: 'constant' | 'global' | 'local';
  readonly size: number;
  readonly alignment: number;
  /** The first bytes of the initial value; the rest is zero. Local variables have none. */
  readonly bytes: Uint8Array;
  /** The 32-bit words of `bytes` to which the address of a variable is added. */
  readonly relocations: readonly { readonly offset: number; readonly symbol: string }[];
  readonly label?: Label;
  internal?: boolean;
}

/** Until a module is linked, calls and addresses may name symbols that it does not define. */
export interface IrModule {
  readonly functions: Map<string, IrFunction>;
  readonly variables: Map<string, IrVariable>;
  /** 64 on a module whose pointers take eight bytes in memory. It links only with others that do. */
  readonly addressBits?: 64;
  /** Present if its code is to run in another memory than the runtime's. */
  readonly memory?: HostMemory;
}

/** Read by analysis/memory/guarantees.ts. */
export interface HostMemory {
  /** Whether nothing lies in its lowest addresses or its last bytes. */
  readonly hasMargins: boolean;
  /** Whether several threads may run in it. */
  readonly isShared: boolean;
}

let lastId = 0;

function nextId(): number {
  return ++lastId;
}

type FieldsOf<Union> = Union extends unknown ? keyof Union : never;
type Field = FieldsOf<Value>;

/**
 * Every value has all the fields that any has, so that the engine sees one layout where it would see forty, and does not
 * optimise each pass again and again. So `in` tells nothing about a value: ask for its kind.
 */
function newValue(from: Partial<Record<Field, unknown>>, type: Type, operands?: Value[], at?: Location): Value {
  const value: Record<Field, unknown> = {
    kind: from.kind,
    id: nextId(),
    type,
    operands,
    op: from.op,
    marker: 0,
    mark: undefined,
    lanes: from.lanes,
    at,
    fastMath: from.fastMath,
    picks: from.picks,
    space: from.space,
    aliasClass: from.aliasClass,
    volatile: from.volatile,
    callee: from.callee,
    size: from.size,
    alignment: from.alignment,
    label: from.label,
    symbol: from.symbol,
    name: from.name,
    dimension: from.dimension,
  };
  return value as Value;
}

/** For constants.ts, which interns them. */
export function newConstant(type: Type, lanes: readonly bigint[]): Constant {
  return newValue({ kind: 'constant', lanes }, type) as Constant;
}

export function newParameter(type: Type): Parameter {
  return newValue({ kind: 'parameter' }, type) as Parameter;
}

/** `operation` may be an instruction, which is then copied. */
export function newInstruction(
  operation: Operation,
  type: Type,
  operands: Value[],
  at: Location | undefined,
): Instruction {
  return newValue(operation, type, operands, at) as Instruction;
}

/** A block that traps until it is given another terminator. */
export function newBlock(parameterTypes: readonly Type[] = []): Block {
  return {
    id: nextId(),
    parameters: parameterTypes.map(newParameter),
    instructions: [],
    terminator: { kind: 'trap', operands: [], edges: [], at: undefined },
    unroll: undefined,
    lastWalk: 0,
    lastPosition: 0,
  };
}

export function jumpTo(target: Block, args: Value[] = [], at?: Location): Terminator {
  return { kind: 'jump', operands: [], edges: [{ target, args }], at };
}

export function isInstruction(value: Value): value is Instruction {
  return value.kind !== 'constant' && value.kind !== 'parameter';
}

/** It matters which work-items run one of these together, so none is ever moved, merged or speculated. */
export function isCollective({ kind }: Operation | Value): boolean {
  return kind === 'exchange' || kind === 'ballot' || kind === 'combine';
}

/** The opcode of arithmetic, or else the kind. */
export function operationName(value: Value): string {
  if (value.kind === 'atomic' || isCollective(value)) return value.kind;
  return (value as { readonly op?: string }).op ?? value.kind;
}

export function parametersOf(fn: IrFunction): Parameter[] {
  return fn.blocks[0].parameters;
}
