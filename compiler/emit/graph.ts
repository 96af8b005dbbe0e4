// WebAssembly instructions in SSA form, between instruction selection and scheduling.
//
// Asking twice for a pure node gives the same one, and a node that does not depend on a loop is placed before it.
// So selection may ask for a constant, a splat or a converted mask wherever it needs one, and may make nodes that
// nothing uses.
import type { Dominators } from '../ir/flow/dominators.ts';
import { type Loop, Loops } from '../ir/flow/loops.ts';
import type { Block } from '../ir/nodes.ts';
import type { Location } from '../source/location.ts';

export type ValueType = 'i32' | 'i64' | 'f32' | 'f64' | 'v128';
/** One value, or a list of none or several. */
export type ResultType = ValueType | readonly ValueType[];
export const NO_RESULT: ResultType = [];

/** A node that `reads` may be dropped, repeated, or moved up to the next that `writes`. */
export type Effect = 'none' | 'reads' | 'writes';

/** A run of straight code: a block, or what is hoisted out of the loop that the block heads. */
export interface Place {
  readonly block: Block;
  /** The innermost loop that repeats the code. */
  readonly loop: Loop | undefined;
  readonly parameters: Node[];
  readonly nodes: Node[];
}

export interface Node {
  /** Counts from 0 in each function. */
  readonly id: number;
  /** The instruction's path in Binaryen's API (`f32x4.add`), or `parameter`, `constant` or `copy`. */
  readonly op: string;
  readonly type: ResultType;
  /** A parameter's are the values that edges pass to it. */
  readonly args: Node[];
  /** An offset, a lane, both, or the bytes that a shuffle picks. */
  readonly immediates: readonly number[];
  /** A constant's bits, or the name of a function or global. */
  readonly literal: bigint | string | undefined;
  readonly effect: Effect;
  readonly place: Place;
  /** The nodes of a place run in this order. */
  readonly order: number;
  readonly at: Location | undefined;
}

type Description = Pick<Node, 'op' | 'type' | 'args'> & Partial<Pick<Node, 'immediates' | 'literal' | 'effect'>>;

export const ALL_ONES = (1n << 128n) - 1n;
const NO_IMMEDIATES: readonly number[] = [];

/** Hoisted code runs even if the loop never needs it, and each of its values lives through the whole loop. */
const MAX_HOISTED = 512;

export function constantBits(node: Node): bigint | undefined {
  return typeof node.literal === 'bigint' ? node.literal : undefined;
}

/** Constants that engines make in one instruction. They belong to no place, and are written out at each use. */
export function isImmediate(node: Node): boolean {
  return node.order < 0;
}

export function isInside(place: Place, loop: Loop): boolean {
  return place.loop === loop || (place.block !== loop.header && loop.blocks.has(place.block));
}

function mix(hash: number, value: number): number {
  return Math.imul(hash + value + 1, 0x9e37_79b1) >> 2;
}

function areEqual<Item>(left: readonly Item[], right: readonly Item[]): boolean {
  return left.length === right.length && left.every((item, index) => item === right[index]);
}

export class Graph {
  readonly dominators: Dominators;
  readonly loops: Loops;
  readonly places = new Map<Block, Place>();
  /** By the loop's header. */
  readonly preheaders = new Map<Block, Place>();
  /** Where new nodes go, and the source location that they get. */
  current: Place;
  at: Location | undefined;
  size = 0;
  private lastWrite = -1;
  private readonly entry: Place;
  /** Pure nodes, by a hash of their arguments and immediates. */
  private readonly numbered = new Map<number, Node[]>();
  private readonly reloads = new Map<string, Node>();
  private readonly constants: Record<ValueType, Map<bigint, Node>> = {
    i32: new Map(),
    i64: new Map(),
    f32: new Map(),
    f64: new Map(),
    v128: new Map(),
  };

  constructor(dominators: Dominators) {
    this.dominators = dominators;
    this.loops = new Loops(dominators);
    const { blocks } = dominators.graph;
    for (const block of blocks)
      this.places.set(block, { block, loop: this.loops.of(block), parameters: [], nodes: [] });
    for (const { header, parent } of this.loops.all) {
      this.preheaders.set(header, { block: header, loop: parent, parameters: [], nodes: [] });
    }
    this.current = this.entry = this.placeOf(blocks[0]);
  }

  placeOf(block: Block): Place {
    const place = this.places.get(block);
    if (!place) throw new Error('an unreachable block has no place');
    return place;
  }

  parameter(type: ValueType, block: Block): Node {
    const place = this.placeOf(block);
    const node = this.create({ op: 'parameter', type, args: [] }, place, this.size);
    place.parameters.push(node);
    return node;
  }

  /** Stands for a local, which is assigned like a parameter. */
  temporary(type: ResultType): Node {
    return this.create({ op: 'parameter', type, args: [] }, this.entry, this.size);
  }

  constant(type: ValueType, bits: bigint): Node {
    const known = this.constants[type].get(bits);
    if (known && this.isAvailable(known)) return known;
    const description = { op: 'constant', type, args: [], literal: bits };
    const immediate = type !== 'v128' || bits === 0n || bits === ALL_ONES;
    const node = immediate ? this.create(description, this.entry, -1) : this.append(description, this.placeFor([]));
    this.constants[type].set(bits, node);
    return node;
  }

  int32(value: number): Node {
    return this.constant('i32', BigInt(value >>> 0));
  }

  /** An instruction that has no effect and cannot trap. */
  pure(op: string, type: ValueType, args: Node[], immediates = NO_IMMEDIATES): Node {
    let hash = 0;
    for (const { id } of args) hash = mix(hash, id);
    for (const immediate of immediates) hash = mix(hash, immediate);
    const alike = this.numbered.get(hash) ?? [];
    const index = alike.findIndex(
      (node) => node.op === op && areEqual(node.args, args) && areEqual(node.immediates, immediates),
    );
    if (index >= 0 && this.isAvailable(alike[index])) return alike[index];
    const node = this.append({ op, type, args, immediates }, this.placeFor(args));
    alike[index >= 0 ? index : alike.length] = node;
    this.numbered.set(hash, alike);
    return node;
  }

  vector(op: string, ...args: Node[]): Node {
    return this.pure(op, 'v128', args);
  }

  i32(op: string, ...args: Node[]): Node {
    return this.pure(op, 'i32', args);
  }

  /** A node that is in no list, for the scheduler to put before `user`. */
  before(user: Node, description: Description): Node {
    return this.create(description, user.place, user.order);
  }

  /** An instruction that stays where it is asked for. */
  fixed(description: Description): Node {
    if (description.effect === 'writes') this.lastWrite = this.size;
    return this.append(description, this.current);
  }

  /** Whether the memory that a node read would still give the same here. */
  isFresh(load: Node): boolean {
    return load.effect === 'reads' && load.place === this.current && load.order > this.lastWrite;
  }

  /**
   * Another way to read the memory that `load` reads, `skip` bytes further on and at the same moment.
   * There is none if that would run more often than an operation on the loaded value, unless it can replace the load.
   */
  reload(load: Node, op: string, type: ValueType, skip: number): Node | undefined {
    if (load.effect !== 'reads' || this.placeFor([load]).loop !== load.place.loop) return undefined;
    if (load.type === 'v128' && this.current.loop === load.place.loop && this.current !== load.place) return undefined;
    const key = `${op} ${load.id}+${skip}`;
    let node = this.reloads.get(key);
    if (!node) {
      const immediates = [load.immediates[0] + skip];
      node = this.create({ op, type, args: load.args, immediates, effect: 'reads' }, load.place, load.order);
      load.place.nodes.push(node);
      this.reloads.set(key, node);
    }
    return node;
  }

  private isAvailable({ place }: Node): boolean {
    return place === this.current || place === this.entry || this.dominators.dominates(place.block, this.current.block);
  }

  private placeFor(args: readonly Node[]): Place {
    let place = this.current;
    for (let { loop } = place; loop; loop = loop.parent) {
      for (const arg of args) if (isInside(arg.place, loop)) return place;
      const preheader = this.preheaders.get(loop.header);
      if (!preheader || preheader.nodes.length >= MAX_HOISTED) break;
      place = preheader;
    }
    return place;
  }

  private append(description: Description, place: Place): Node {
    const node = this.create(description, place, this.size);
    place.nodes.push(node);
    return node;
  }

  private create(description: Description, place: Place, order: number): Node {
    const { op, type, args, immediates = NO_IMMEDIATES, literal, effect = 'none' } = description;
    return { id: this.size++, op, type, args, immediates, literal, effect, place, order, at: this.at };
  }
}
