// Runs IR for one work-item, as the reference for what a pass must keep and for what generated code must do.
// Memory that was never written holds a hash of its address.
import { constant, int32 } from '../../compiler/ir/constants.ts';
import { evaluate } from '../../compiler/ir/evaluate.ts';
import type { Constant, Instruction, InstructionOf, IrModule, Value } from '../../compiler/ir/nodes.ts';
import { BASES, type QueryName } from '../../compiler/ir/opcodes.ts';
import { printConstant } from '../../compiler/ir/text/literals.ts';
import { type Type, VOID, scalarOf } from '../../compiler/ir/types.ts';

const VARIABLES = 0x2000_0000;
const SLOTS = 0x4000_0000;
const VARIABLE_SPACING = 0x1_0000;
const MAX_STEPS = 200_000;

/** One consistent work-item, the same in each dimension. Other queries, `local_id` among them, give 3. */
const ANSWERS: Partial<Record<QueryName, number>> = {
  global_id: 40,
  group_id: 2,
  global_offset: 5,
  global_size: 64,
  local_size: 16,
  enqueued_local_size: 16,
  num_groups: 4,
};

export interface Outcome {
  readonly result: string | undefined;
  readonly written: Record<number, number>;
}

/** The result, and the bytes written outside private memory. */
export function interpret(module: IrModule, name: string, args: readonly Constant[]): Outcome {
  const machine = new Machine(module);
  const result = machine.call(name, args);
  const visible = [...machine.bytes].filter(([address]) => address < VARIABLES || address >= 2 * SLOTS);
  return { result: result && printConstant(result), written: Object.fromEntries(visible) };
}

export function initialByte(address: number): number {
  return Math.imul(address, 0x9e37_79b1) >>> 24;
}

export class Machine {
  /** Those that were written, by address. */
  readonly bytes = new Map<number, number>();
  private readonly module: IrModule;
  private readonly bases: readonly number[];
  private nextSlot = SLOTS;
  private steps = 0;

  constructor(module: IrModule, bases: readonly number[] = []) {
    this.bases = bases;
    this.module = module;
    for (const { name, bytes, size, relocations } of module.variables.values()) {
      const start = this.addressOf(name);
      for (let index = 0; index < size; index++) this.bytes.set(start + index, bytes[index] ?? 0);
      for (const { offset, symbol } of relocations) {
        const addend = Number(this.load(start + offset, int32(0).type).lanes[0]);
        this.store(start + offset, int32(this.addressOf(symbol) + addend));
      }
    }
  }

  call(name: string, args: readonly Constant[]): Constant | undefined {
    let block = this.module.functions.get(name)?.blocks[0];
    const values = new Map<Value, Constant | undefined>();
    const valueOf = (value: Value): Constant => {
      const known = value.kind === 'constant' ? value : values.get(value);
      if (!known) throw new Error('a value is used before it is defined');
      return known;
    };
    while (block) {
      if (++this.steps > MAX_STEPS) throw new Error('the function does not end');
      block.parameters.forEach((parameter, index) => values.set(parameter, args[index]));
      for (const instruction of block.instructions) {
        values.set(instruction, this.execute(instruction, instruction.operands.map(valueOf)));
      }
      const { kind, operands, edges } = block.terminator;
      const [operand] = operands.map(valueOf);
      if (kind === 'return') return operand;
      if (kind === 'trap') throw new Error('trap');
      const edge = edges[kind === 'branch' && operand.lanes[0] === 0n ? 1 : 0];
      args = edge.args.map(valueOf);
      block = edge.target;
    }
    throw new Error(`there is no function ${name}`);
  }

  private execute(instruction: Instruction, operands: Constant[]): Constant | undefined {
    const { type } = instruction;
    const address = Number(operands[0]?.lanes[0]);
    const laneAddresses = (): number[] => operands[1].lanes.map((offset) => (address + Number(offset)) >>> 0);
    switch (instruction.kind) {
      case 'load':
        return this.load(address, type);
      case 'store':
        this.store(address, operands[1]);
        return undefined;
      case 'gather':
        return constant(
          type,
          laneAddresses().flatMap((at) => this.load(at, scalarOf(type)).lanes),
        );
      case 'scatter': {
        const { type: stored, lanes } = operands[2];
        laneAddresses().forEach((at, lane) => this.store(at, constant(scalarOf(stored), [lanes[lane]])));
        return undefined;
      }
      case 'atomic':
        return this.atomic(instruction, address, operands.slice(1));
      case 'base':
        return int32(this.bases[BASES.indexOf(instruction.name)]);
      case 'slot':
        for (let index = 0; index < instruction.size; index++) this.bytes.set(this.nextSlot++, 0);
        return int32(this.nextSlot - instruction.size);
      case 'address':
        return int32(this.addressOf(instruction.symbol));
      case 'query':
        return int32(ANSWERS[instruction.name] ?? 3);
      case 'call':
        return this.call(instruction.callee, operands);
      case 'map': {
        const argsOf = (lane: number): Constant[] =>
          operands.map((arg) => constant(scalarOf(arg.type), [arg.lanes[lane]]));
        const lanes = operands[0].lanes.flatMap((_, lane) => this.call(instruction.callee, argsOf(lane))?.lanes ?? []);
        return constant(type, lanes);
      }
      default:
        if (type === VOID) return undefined;
        return evaluate(instruction, type, operands);
    }
  }

  private atomic({ op, type }: InstructionOf<'atomic'>, address: number, [first, second]: Constant[]): Constant {
    const old = this.load(address, op === 'store' ? first.type : type);
    let next: Constant | undefined;
    if (op === 'store' || op === 'xchg') next = first;
    else if (op === 'cmpxchg') next = old === first ? second : old;
    else if (op !== 'load') next = evaluate({ kind: 'binary', op }, type, [old, first]);
    if (next) this.store(address, next);
    return old;
  }

  /** By name alone, so that adding or dropping a variable moves no other. */
  private addressOf(symbol: string): number {
    const hash = [...symbol].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 8191, 0);
    return VARIABLES + hash * VARIABLE_SPACING;
  }

  private load(address: number, type: Type): Constant {
    const lanes = Array.from({ length: type.lanes }, () => {
      let lane = 0n;
      for (let shift = 0n; shift < type.bits; shift += 8n, address++) {
        lane |= BigInt(this.bytes.get(address) ?? initialByte(address)) << shift;
      }
      return lane;
    });
    return constant(type, lanes);
  }

  store(address: number, { lanes, type }: Constant): void {
    for (const lane of lanes) {
      for (let shift = 0n; shift < type.bits; shift += 8n) this.bytes.set(address++, Number((lane >> shift) & 0xffn));
    }
  }
}
