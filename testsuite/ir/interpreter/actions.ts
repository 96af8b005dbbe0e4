// Turns an instruction that a work-item runs by itself into a closure, so that it is decoded only once.
import { zero } from '../../../compiler/ir/constants.ts';
import {
  type Instruction,
  type InstructionOf,
  type Operation,
  type Value,
  newInstruction,
} from '../../../compiler/ir/nodes.ts';
import {
  ATOMIC_MOVES,
  type AtomicOp,
  type BaseName,
  FLOAT_ATOMICS,
  type QueryName,
  isAmong,
} from '../../../compiler/ir/opcodes.ts';
import { I1, type Type, typeOf } from '../../../compiler/ir/types.ts';
import { alignUp } from '../../../runtime/format/launch.ts';
import { type Arithmetic, type Lane, type LaneFunction, laneFunction } from './lanes.ts';
import { Memory } from './memory.ts';

export interface WorkItem {
  readonly memory: Memory;
  readonly query: (name: QueryName, dimension: number) => number;
  readonly base: (name: BaseName) => number;
  readonly addressOf: (symbol: string) => number;
  /** Where its next slot goes. */
  stack: number;
  /** How many more blocks it may enter before the others get a turn. */
  fuel: number;
}

/** The lanes of all the values of one call. */
export type Registers = Lane[];

export type Action = (registers: Registers, item: WorkItem) => void;

/** The register that holds a value's first lane. The other lanes follow it. */
type RegisterOf = (value: Value) => number;

type Solitary = Exclude<
  Instruction['kind'],
  'call' | 'map' | 'barrier' | 'rendezvous' | 'exchange' | 'ballot' | 'combine'
>;

const NO_BYTES = new Uint8Array();
const scratch = new Memory();

export function actionOf(instruction: InstructionOf<Solitary>, registerOf: RegisterOf): Action {
  const { type, operands } = instruction;
  const { lanes, bits } = type;
  const result = registerOf(instruction);
  const [first, second = first, third] = operands.map(registerOf);
  const eachLane = (compute: (registers: Registers, lane: number, item: WorkItem) => Lane): Action => {
    return (registers, item) => {
      for (let lane = 0; lane < lanes; lane++) registers[result + lane] = compute(registers, lane, item);
    };
  };

  switch (instruction.kind) {
    case 'note':
      return eachLane((registers) => registers[first]);
    case 'binary':
    case 'unary':
    case 'compare':
    case 'convert': {
      const compute = laneFunction(instruction);
      return (registers) => {
        for (let lane = 0; lane < lanes; lane++) {
          registers[result + lane] = compute(registers[first + lane], registers[second + lane]);
        }
      };
    }
    case 'bitcast': {
      const from = operands[0].type;
      if (from.lanes === lanes) return eachLane((registers, lane) => registers[first + lane]);
      const read = eachLane((_, lane) => scratch.load((lane * bits) / 8, bits));
      return (registers, item) => {
        for (let lane = 0; lane < from.lanes; lane++) {
          scratch.store((lane * from.bits) / 8, from.bits, registers[first + lane]);
        }
        read(registers, item);
      };
    }
    case 'select': {
      const conditions = operands[0].type.lanes;
      return eachLane((registers, lane) => registers[(registers[first + (lane % conditions)] ? second : third) + lane]);
    }
    case 'shuffle': {
      const row = operands.flatMap((operand) => registersOf(operand, registerOf));
      const picked = instruction.picks.map((pick) => row[pick]);
      return eachLane((registers, lane) => registers[picked[lane]]);
    }
    case 'lookup': {
      const [table, indices] = operands.map((operand) => registersOf(operand, registerOf));
      const length = 128 / instruction.type.bits;
      return eachLane((registers, lane) => {
        const index = Number(BigInt.asUintN(8, BigInt(registers[indices[lane]]))) % length;
        return registers[table[lane - (lane % length) + index]];
      });
    }
    case 'reduce': {
      const mask = registersOf(operands[0], registerOf);
      const { op } = instruction;
      return eachLane((registers) => {
        if (op === 'bitmask') return mask.reduce((sum, at, lane) => (registers[at] ? sum | (1 << lane) : sum), 0);
        return mask[op === 'any' ? 'some' : 'every']((at) => registers[at]) ? -1 : 0;
      });
    }
    case 'load':
      return eachLane((registers, lane, { memory }) => memory.load(Number(registers[first]) + (lane * bits) / 8, bits));
    case 'gather':
      return eachLane((registers, lane, { memory }) =>
        memory.load(Number(registers[first]) + Number(registers[second + lane]), bits),
      );
    case 'store':
    case 'scatter': {
      const scatters = instruction.kind === 'scatter';
      const [values, stored] = scatters ? [third, operands[2].type] : [second, operands[1].type];
      return (registers, { memory }) => {
        for (let lane = 0; lane < stored.lanes; lane++) {
          const offset = scatters ? Number(registers[second + lane]) : (lane * stored.bits) / 8;
          memory.store(Number(registers[first]) + offset, stored.bits, registers[values + lane]);
        }
      };
    }
    case 'atomic':
      return atomic(instruction, registerOf);
    case 'fence':
      return () => {};
    case 'slot':
      return eachLane((_registers, _lane, item) => {
        const address = alignUp(item.stack, instruction.alignment);
        item.stack = address + instruction.size;
        item.memory.write(address, NO_BYTES, instruction.size);
        return address | 0;
      });
    case 'address':
      return eachLane((_registers, _lane, item) => item.addressOf(instruction.symbol) | 0);
    case 'query':
      return eachLane((_registers, _lane, item) => item.query(instruction.name, instruction.dimension) | 0);
    case 'base':
      return eachLane((_registers, _lane, item) => item.base(instruction.name) | 0);
  }
}

export function registersOf(value: Value, registerOf: RegisterOf): number[] {
  const first = registerOf(value);
  const all: number[] = [];
  for (let lane = 0; lane < value.type.lanes; lane++) all.push(first + lane);
  return all;
}

function combination(op: Exclude<AtomicOp, (typeof ATOMIC_MOVES)[number]>, bits: Type): LaneFunction {
  const type = isAmong(FLOAT_ATOMICS, op) ? typeOf(bits.bits === 32 ? 'f32' : 'f64') : bits;
  const of = (operation: Operation, result = type): LaneFunction =>
    laneFunction(newInstruction(operation, result, [zero(type), zero(type)], undefined) as Arithmetic);
  if (op !== 'fmin' && op !== 'fmax') return of({ kind: 'binary', op });
  const [choose, differ] = [
    of({ kind: 'binary', op: op === 'fmin' ? 'pmin' : 'pmax' }),
    of({ kind: 'compare', op: 'fne' }, I1),
  ];
  return (old, given) => (differ(old, old) ? given : choose(old, given));
}

function atomic(instruction: InstructionOf<'atomic'>, registerOf: RegisterOf): Action {
  const { op, operands } = instruction;
  const [address, first, second] = operands.map(registerOf);
  const result = registerOf(instruction);
  const { type } = operands[1] ?? instruction;
  const combine = isAmong(ATOMIC_MOVES, op) ? undefined : combination(op, type);
  return (registers, { memory }) => {
    const old = memory.load(Number(registers[address]), type.bits);
    let next = combine ? combine(old, registers[first]) : registers[first];
    if (op === 'cmpxchg') next = old === registers[first] ? registers[second] : old;
    if (op !== 'load') memory.store(Number(registers[address]), type.bits, next);
    if (op !== 'store') registers[result] = old;
  };
}
