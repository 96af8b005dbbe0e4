// Runs a function for one work-item, as a coroutine that pauses wherever it needs the others.
import { isAccess } from '../../../compiler/ir/accesses.ts';
import { Dominators } from '../../../compiler/ir/flow/dominators.ts';
import { FlowGraph } from '../../../compiler/ir/flow/graph.ts';
import { type Loop, Loops } from '../../../compiler/ir/flow/loops.ts';
import type { Block, Instruction, InstructionOf, IrFunction, IrModule, Value } from '../../../compiler/ir/nodes.ts';
import { type Action, type Registers, type WorkItem, actionOf, registersOf } from './actions.ts';
import type { Collective } from './collectives.ts';
import { type Lane, lanesOf } from './lanes.ts';

export type Pause =
  /** It is out of fuel, and can go on at any time. */
  | { readonly kind: 'turn' }
  | { readonly kind: 'barrier' | 'rendezvous' }
  /** It is resumed with the lanes that it gets in return. In lock step, a volatile access is a collective of none. */
  | { readonly kind: 'collective'; readonly instruction?: Collective; readonly lanes: Lane[]; readonly place: Place };

/**
 * How far a work-item has come: for each call in progress, the position and the trip of each loop that it is in, and
 * then the position of its block and its instruction. Those at the earliest place run first.
 */
export type Place = readonly number[];

export type Coroutine = Generator<Pause, Lane[], Lane[]>;

/** An instruction that may pause, with the registers of its operands and the first of its result. */
interface Pausing {
  readonly instruction: InstructionOf<'call' | 'map' | 'barrier' | 'rendezvous'> | Collective;
  readonly operands: readonly number[];
  readonly result: number;
}

interface DecodedEdge {
  readonly target: Block;
  readonly args: readonly number[];
  /** The loop that it enters or repeats. */
  readonly loop: Loop | undefined;
  readonly repeats: boolean;
  decoded?: DecodedBlock;
}

interface DecodedBlock {
  readonly original: Block;
  readonly parameters: readonly number[];
  readonly actions: readonly (Action | Pausing)[];
  readonly terminator: Block['terminator']['kind'];
  readonly operands: readonly number[];
  readonly edges: readonly DecodedEdge[];
}

/** A function whose blocks are decoded as they are first reached. */
class DecodedFunction {
  /** Constants are in place, and the rest is zero. */
  readonly initial: Registers = [];
  readonly entry: DecodedBlock;
  private readonly loops: Loops;
  private readonly registers = new Map<Value, number>();
  private readonly blocks = new Map<Block, DecodedBlock>();

  constructor(fn: IrFunction) {
    const { blocks } = fn;
    this.loops = new Loops(new Dominators(new FlowGraph(fn)));
    for (const { parameters, instructions, terminator } of blocks) {
      const used = [...instructions, terminator].flatMap(({ operands }) => operands);
      for (const value of [...parameters, ...instructions, ...used, ...terminator.edges.flatMap(({ args }) => args)]) {
        if (this.registers.has(value)) continue;
        this.registers.set(value, this.initial.length);
        if (value.kind === 'constant') this.initial.push(...lanesOf(value));
        else for (let lane = 0; lane < value.type.lanes; lane++) this.initial.push(value.type.bits === 64 ? 0n : 0);
      }
    }
    this.entry = this.decode(blocks[0]);
  }

  decode(block: Block): DecodedBlock {
    let decoded = this.blocks.get(block);
    if (!decoded) {
      const { parameters, instructions, terminator } = block;
      decoded = {
        original: block,
        parameters: this.lanesIn(parameters),
        actions: instructions.map((instruction) => this.actionOf(instruction)),
        terminator: terminator.kind,
        operands: this.lanesIn(terminator.operands),
        edges: terminator.edges.map(({ target, args }) => {
          const loop = this.loops.headedBy(target);
          return {
            target,
            args: this.lanesIn(args),
            loop,
            repeats: loop?.blocks.has(block) ?? false,
            decoded: undefined,
          };
        }),
      };
      this.blocks.set(block, decoded);
    }
    return decoded;
  }

  placeOf({ original }: DecodedBlock, index: number, trips: ReadonlyMap<Loop, number>): Place {
    const { graph } = this.loops;
    const place = [graph.position(original), index];
    for (let loop = this.loops.of(original); loop; loop = loop.parent)
      place.unshift(graph.position(loop.header), trips.get(loop) ?? 0);
    return place;
  }

  /** The constructor has given each value a register. */
  private readonly registerOf = (value: Value): number => this.registers.get(value) as number;

  private lanesIn(values: readonly Value[]): number[] {
    return values.flatMap((value) => registersOf(value, this.registerOf));
  }

  private actionOf(instruction: Instruction): Action | Pausing {
    switch (instruction.kind) {
      case 'call':
      case 'map':
      case 'barrier':
      case 'rendezvous':
      case 'exchange':
      case 'ballot':
      case 'combine':
        return { instruction, operands: this.lanesIn(instruction.operands), result: this.registerOf(instruction) };
      default:
        return actionOf(instruction, this.registerOf);
    }
  }
}

const TURN: Pause = { kind: 'turn' };

function isShared(instruction: Instruction): boolean {
  return isAccess(instruction) && instruction.volatile && instruction.space !== 'private';
}

function read(registers: Registers, places: readonly number[]): Lane[] {
  const lanes: Lane[] = [];
  for (let index = 0; index < places.length; index++) lanes.push(registers[places[index]]);
  return lanes;
}

/** The module must be valid, and must not change while this is in use. */
export class Coroutines {
  private readonly module: IrModule;
  private readonly functions = new Map<string, DecodedFunction>();

  private readonly lockStep: boolean;

  constructor(module: IrModule, lockStep = false) {
    this.module = module;
    this.lockStep = lockStep;
  }

  /** `args` has the lanes of all arguments in a row. */
  *call(name: string, args: readonly Lane[], item: WorkItem, caller: () => Place = () => []): Coroutine {
    const fn = this.decoded(name);
    const trips = new Map<Loop, number>();
    const registers = fn.initial.slice();
    const { stack } = item;
    for (let block = fn.entry; ;) {
      if (--item.fuel < 0) yield TURN;
      const { parameters, actions, terminator } = block;
      for (let index = 0; index < parameters.length; index++) registers[parameters[index]] = args[index];
      for (let index = 0; index < actions.length; index++) {
        const action = actions[index];
        if (typeof action === 'function') {
          if (this.lockStep && isShared(block.original.instructions[index])) {
            yield { kind: 'collective', lanes: [], place: [...caller(), ...fn.placeOf(block, index, trips)] };
          }
          action(registers, item);
          continue;
        }
        const [home, at] = [block, index];
        const here = (): Place => [...caller(), ...fn.placeOf(home, at, trips)];
        const lanes = yield* this.perform(action.instruction, read(registers, action.operands), item, here);
        for (let lane = 0; lane < lanes.length; lane++) registers[action.result + lane] = lanes[lane];
      }
      if (terminator === 'trap') throw new Error('trap');
      if (terminator === 'return') {
        item.stack = stack;
        return read(registers, block.operands);
      }
      const edge = block.edges[terminator === 'branch' && !registers[block.operands[0]] ? 1 : 0];
      args = read(registers, edge.args);
      if (edge.loop) trips.set(edge.loop, edge.repeats ? (trips.get(edge.loop) ?? 0) + 1 : 0);
      block = edge.decoded ??= fn.decode(edge.target);
    }
  }

  private perform(instruction: Pausing['instruction'], lanes: Lane[], item: WorkItem, here: () => Place): Coroutine {
    switch (instruction.kind) {
      case 'call':
        return this.call(instruction.callee, lanes, item, here);
      case 'map':
        return this.map(instruction.callee, instruction.type.lanes, lanes, item);
      case 'exchange':
      case 'ballot':
      case 'combine':
        return wait({ kind: 'collective', instruction, lanes, place: here() });
      case 'barrier':
      case 'rendezvous':
        return wait({ kind: instruction.kind });
    }
  }

  private *map(callee: string, count: number, lanes: readonly Lane[], item: WorkItem): Coroutine {
    const results: Lane[] = [];
    for (let lane = 0; lane < count; lane++) {
      const args = lanes.filter((_, index) => index % count === lane);
      results.push(...(yield* this.call(callee, args, item)));
    }
    return results;
  }

  private decoded(name: string): DecodedFunction {
    let decoded = this.functions.get(name);
    if (!decoded) {
      const fn = this.module.functions.get(name);
      if (!fn) throw new Error(`there is no function ${name}`);
      this.functions.set(name, (decoded = new DecodedFunction(fn)));
    }
    return decoded;
  }
}

function* wait(pause: Pause): Coroutine {
  return yield pause;
}
