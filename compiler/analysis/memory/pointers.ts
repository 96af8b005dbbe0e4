// Where an address points, and whether an object escapes.
//
// Addresses are plain integers. One is followed from the object's root through sums, choices and block parameters. If it
// goes anywhere else but into an access, a comparison with its own kind or a call that does not capture it, the object
// *escapes*: a value that this analysis does not follow may then hold its address, or a distance to or from it.
//
// Contract: an access through a value touches one of its pointee's objects or, if the pointee is open, an object that
// has escaped or that this function has no root for. That is sound for any arithmetic on addresses, because the distance
// from one object to another can be had only from the addresses of both.
import type { Parameter as KernelParameter } from '../../../runtime/format/manifest.ts';
import { type Access, isAccess, isAddressing, splitAddress } from '../../ir/accesses.ts';
import type { Call } from '../../ir/calls.ts';
import { patternOf } from '../../ir/constants.ts';
import type { FlowGraph } from '../../ir/flow/graph.ts';
import {
  type Block,
  type Instruction,
  type IrFunction,
  type IrModule,
  type Value,
  parametersOf,
} from '../../ir/nodes.ts';
import type { Space } from '../../ir/opcodes.ts';
import { I32 } from '../../ir/types.ts';
import { instructionsOf } from '../../ir/uses.ts';
import type { Summary } from '../summaries.ts';

export interface MemoryObject {
  /** Where its address is made: a slot, a variable's address, a base, or a parameter of the function. */
  readonly root: Value;
  readonly space: Space;
  /** Whether no other root reaches its bytes. */
  readonly isExclusive: boolean;
  readonly escapes: boolean;
  /** The calls that are given its address and do not capture it. */
  readonly passes: readonly { readonly call: Call; readonly index: number }[];
  /** Whether its address goes nowhere but into those calls, and into loads and stores, and never as a choice among objects. */
  readonly isFollowed: boolean;
  /** The loads and stores whose addresses come from it, in reverse postorder. */
  readonly accesses: readonly { readonly access: Access; readonly block: Block }[];
  /** All that is added to its address, or taken from it. */
  readonly distances: readonly Value[];
}

export interface Pointee {
  readonly objects: readonly MemoryObject[];
  readonly isOpen: boolean;
}

interface Tracked extends MemoryObject {
  /** Of a parameter that may hold any address, or a number. */
  readonly isForeign: boolean;
  escapes: boolean;
  isFollowed: boolean;
  readonly passes: { call: Call; index: number }[];
  readonly accesses: { access: Access; block: Block }[];
  readonly distances: Value[];
}

/** What a value is a sum or a choice of. */
interface Derivation {
  readonly objects: readonly Tracked[];
  /** Whether it may hold the address of no object that the function knows. */
  readonly mayBeForeign: boolean;
  /** Whether anything but constants was added. */
  readonly isDisplaced: boolean;
}

export const ANYWHERE: Pointee = { objects: [], isOpen: true };

const FOREIGN: Derivation = { objects: [], mayBeForeign: true, isDisplaced: true };
/** Of a value with too many objects to follow. They escape, and so does whatever joins them. */
const LOST: Derivation = { ...FOREIGN };
const MAX_OBJECTS = 8;

/** The operands whose objects an instruction's result keeps. */
export function addressOperands(instruction: Instruction): Value[] {
  const { operands } = instruction;
  if (instruction.kind === 'select') return operands.slice(1);
  if (instruction.kind === 'note') return [operands[0]];
  if (instruction.kind !== 'binary') return [];
  return instruction.op === 'add' ? operands : instruction.op === 'sub' ? [operands[0]] : [];
}

export class Pointers {
  private readonly tracked: Tracked[] = [];
  private readonly derivations = new Map<Value, Derivation>();
  private readonly pointees = new Map<Derivation | string, Pointee>();

  constructor(fn: IrFunction, graph: FlowGraph, module: IrModule, summaryOf: (call: Call) => Summary) {
    this.findRoots(fn, graph, module, summaryOf);
    if (this.tracked.length === 0) return;
    this.derive(graph);
    for (const block of graph.blocks) this.noteUses(block, summaryOf);
  }

  get objects(): readonly MemoryObject[] {
    return this.tracked;
  }

  objectAt(root: Value): MemoryObject | undefined {
    return this.derivationOf(root).objects.find((object) => object.root === root);
  }

  /** Equal pointees are the same object. The address is one that the function had, plus any constant. */
  pointeeOf(address: Value): Pointee {
    const { base } = splitAddress(address);
    const derivation = this.derivationOf(base);
    const { objects, mayBeForeign, isDisplaced } = derivation;
    let pointee = objects.length === 0 ? ANYWHERE : this.pointees.get(derivation);
    if (!pointee) {
      const isOpen = mayBeForeign || (isDisplaced && objects.some(({ escapes }) => escapes));
      const key = `${isOpen} ${objects.map(({ root }) => root.id).join()}`;
      pointee = this.pointees.get(key) ?? { objects, isOpen };
      this.pointees.set(key, pointee).set(derivation, pointee);
    }
    return pointee;
  }

  private derivationOf(value: Value): Derivation {
    return this.derivations.get(value) ?? FOREIGN;
  }

  private findRoots(fn: IrFunction, graph: FlowGraph, module: IrModule, summaryOf: (call: Call) => Summary): void {
    const add = (root: Value, { space, isExclusive = false, escapes = false }: Kind): Derivation => {
      const isForeign = root.kind === 'parameter' && space === 'generic';
      const object = {
        root,
        space,
        isExclusive,
        isForeign,
        escapes,
        passes: [],
        isFollowed: !escapes,
        accesses: [],
        distances: [],
      };
      const derivation = { objects: [object], mayBeForeign: isForeign, isDisplaced: false };
      this.tracked.push(object);
      this.derivations.set(root, derivation);
      return derivation;
    };
    parametersOf(fn).forEach((parameter, index) => {
      const kind = parameter.type === I32 && kindOfArgument(fn.kernel?.parameters[index]);
      if (kind) add(parameter, kind);
    });
    const variables = new Map<string, Derivation>();
    const instructions = instructionsOf(graph);
    let sharesLocals: boolean | undefined;
    for (const root of instructions) {
      if (root.kind === 'slot') add(root, { space: 'private', isExclusive: true });
      else if (root.kind === 'base' && root.name === 'launch') add(root, { space: 'constant' });
      else if (root.kind === 'address') {
        const space = module.variables.get(root.symbol)?.space ?? 'generic';
        // Any function can name a variable of the program. A local one is a kernel's own, unless its callees name some.
        const escapes =
          space !== 'local' ||
          !fn.kernel ||
          (sharesLocals ??= instructions.some((each) => each.kind === 'call' && summaryOf(each).namesLocals));
        const derivation = variables.get(root.symbol) ?? add(root, { space, isExclusive: true, escapes });
        variables.set(root.symbol, derivation);
        this.derivations.set(root, derivation);
      }
    }
  }

  /** The first round trusts that loops keep an address in its object, and the later ones check. */
  private derive(graph: FlowGraph): void {
    let changed = true;
    const update = (value: Value, derivation: Derivation): void => {
      const known = this.derivations.get(value);
      const joined = known ? either(known, derivation) : derivation;
      changed ||= joined !== known;
      this.derivations.set(value, joined);
    };
    for (let round = 0; changed; round++) {
      changed = false;
      for (const block of graph.blocks) {
        const edges = graph.incoming(block).filter(({ from }) => round || graph.position(from) < graph.position(block));
        block.parameters.forEach((parameter, index) => {
          if (parameter.type !== I32) return;
          for (const { edge } of edges) update(parameter, this.derivationOf(edge.args[index]));
        });
        for (const instruction of block.instructions) {
          const derivation = instruction.type === I32 && this.deriveResult(instruction);
          if (derivation) update(instruction, derivation);
        }
      }
    }
  }

  private deriveResult(instruction: Instruction): Derivation | undefined {
    const [first, second] = addressOperands(instruction).map((operand) => this.derivationOf(operand));
    if (!first || instruction.kind === 'select') return first && either(first, second);
    return instruction.kind === 'note' || instruction.operands[1].kind === 'constant'
      ? first
      : sum(first, second ?? FOREIGN);
  }

  private noteUses(block: Block, summaryOf: (call: Call) => Summary): void {
    for (const instruction of block.instructions) {
      instruction.operands.forEach((operand, index) => {
        for (const object of this.derivationOf(operand).objects)
          this.noteUse(object, instruction, index, block, summaryOf);
      });
    }
    const { operands, edges } = block.terminator;
    for (const operand of operands) this.derivationOf(operand).objects.forEach(escape);
    for (const { target, args } of edges) {
      args.forEach((arg, index) => {
        for (const object of this.derivationOf(arg).objects) this.noteFlow(object, target.parameters[index]);
      });
    }
  }

  private noteUse(
    object: Tracked,
    user: Instruction,
    index: number,
    block: Block,
    summaryOf: (call: Call) => Summary,
  ): void {
    const { operands } = user;
    if (index === 0 && isAddressing(user)) {
      if (isAccess(user)) object.accesses.push({ access: user, block });
      else object.isFollowed = false;
    } else if (user.kind === 'note') {
      if (user.op === 'exposed') escape(object);
    } else if (user.kind === 'select' || addressOperands(user).length > index) {
      this.noteFlow(object, user);
      if (user.kind === 'binary') object.distances.push(operands[1 - index]);
    } else if (user.kind === 'compare') {
      const other = operands[1 - index];
      if (patternOf(other) !== 0n && !this.derivationOf(other).objects.includes(object)) escape(object);
      object.isFollowed = false;
    } else if (user.kind === 'call' && !summaryOf(user).captures(index)) {
      object.passes.push({ call: user, index });
    } else {
      escape(object);
    }
  }

  private noteFlow(object: Tracked, result: Value): void {
    const { objects, mayBeForeign } = this.derivationOf(result);
    if (!objects.includes(object)) escape(object);
    else if (objects.length > 1 || mayBeForeign) object.isFollowed = false;
  }
}

function escape(object: Tracked): void {
  object.escapes = true;
  object.isFollowed = false;
}

type Kind = Pick<MemoryObject, 'space'> & Partial<Pick<MemoryObject, 'isExclusive' | 'escapes'>>;

/** A buffer that is not `restrict` may have another name, whose address could escape, so it counts as escaped. */
function kindOfArgument(parameter: KernelParameter | undefined): Kind | undefined {
  switch (parameter?.kind) {
    case undefined:
      return { space: 'generic' };
    case 'global': {
      const isExclusive = parameter.qualifiers.includes('restrict');
      return { space: 'global', isExclusive, escapes: !isExclusive };
    }
    case 'local':
      return { space: 'local', isExclusive: true };
    case 'constant':
    case 'image':
      return { space: 'constant' };
    case 'value':
      return parameter.type.kind === 'number' ? undefined : { space: 'constant' };
    case 'pipe':
      return { space: 'global', escapes: true };
    case 'queue':
    case 'sampler':
      return undefined;
  }
}

/** Gives `left` itself if that says it all. */
function combine(left: Derivation, more: readonly Tracked[], mayBeForeign: boolean, isDisplaced: boolean): Derivation {
  const added = more.filter((object) => !left.objects.includes(object));
  if (added.length === 0 && mayBeForeign === left.mayBeForeign && isDisplaced === left.isDisplaced) return left;
  const objects = [...left.objects, ...added];
  return objects.length > MAX_OBJECTS ? LOST : { objects, mayBeForeign, isDisplaced };
}

function either(left: Derivation, right: Derivation): Derivation {
  if (left === LOST || right === LOST) return LOST;
  return combine(left, right.objects, left.mayBeForeign || right.mayBeForeign, left.isDisplaced || right.isDisplaced);
}

/** Beside a term that surely is an address, a parameter is a distance, and is not followed further. */
function sum(left: Derivation, right: Derivation): Derivation {
  if (left === LOST || right === LOST) return LOST;
  if (left.mayBeForeign && !right.mayBeForeign) return sum(right, left);
  const more = left.mayBeForeign ? right.objects : right.objects.filter(({ isForeign }) => !isForeign);
  return combine(left, more, left.mayBeForeign, true);
}

/** Whether the object's `accesses` are all that can touch it, and touch nothing else. */
export function isConfined({ isFollowed, passes }: MemoryObject): boolean {
  return isFollowed && passes.length === 0;
}

/** Whether two addresses may point into the same object. */
export function mayShareObject(one: Pointee, other: Pointee): boolean {
  const isShared = ({ isExclusive }: MemoryObject): boolean => !isExclusive;
  const isReachable = ({ objects, isOpen }: Pointee): boolean =>
    isOpen || objects.some((object) => object.escapes || isShared(object));
  return (
    one.objects.some((object) => other.objects.includes(object)) ||
    (one.isOpen && isReachable(other)) ||
    (other.isOpen && isReachable(one)) ||
    (one.objects.some(isShared) && other.objects.some(isShared))
  );
}

/** Whether a value is an argument of a kernel that holds the start of an object, or null. */
export function isObjectArgument(value: Value, fn: IrFunction): boolean {
  const parameter = value.kind === 'parameter' ? fn.kernel?.parameters[parametersOf(fn).indexOf(value)] : undefined;
  return parameter !== undefined && kindOfArgument(parameter) !== undefined;
}
