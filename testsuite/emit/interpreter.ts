// Runs IR one instruction at a time, with `evaluate` for all that is pure: the reference for generated code.
import { constant, int32 } from '../../compiler/ir/constants.ts';
import { evaluate } from '../../compiler/ir/evaluate.ts';
import type { Constant, Instruction, InstructionOf, IrFunction, Value } from '../../compiler/ir/nodes.ts';
import { BASES } from '../../compiler/ir/opcodes.ts';
import { type Type, scalarOf } from '../../compiler/ir/types.ts';

export interface Machine {
  readonly memory: Uint8Array;
  readonly functions: readonly IrFunction[];
  readonly bases: readonly number[];
}

export function readMemory(memory: Uint8Array, address: number, type: Type): Constant {
  const size = type.bits / 8;
  const lane = (start: number): bigint =>
    memory.subarray(start, start + size).reduceRight((high, byte) => (high << 8n) | BigInt(byte), 0n);
  return constant(
    type,
    Array.from({ length: type.lanes }, (_, index) => lane(address + index * size)),
  );
}

export function writeMemory(memory: Uint8Array, address: number, { lanes, type }: Constant): void {
  for (const lane of lanes) {
    for (let shift = 0n; shift < type.bits; shift += 8n) memory[address++] = Number((lane >> shift) & 0xffn);
  }
}

export function interpret(machine: Machine, fn: IrFunction, args: readonly Constant[]): Constant | undefined {
  const known = new Map<Value, Constant | undefined>();
  const valueOf = (value: Value): Constant => {
    const result = value.kind === 'constant' ? value : known.get(value);
    if (!result) throw new Error(`a ${value.kind} has no value`);
    return result;
  };
  for (let block = fn.blocks[0]; ;) {
    block.parameters.forEach((parameter, index) => known.set(parameter, args[index]));
    for (const instruction of block.instructions) {
      const operands = instruction.operands.map(valueOf);
      known.set(
        instruction,
        evaluate(instruction, instruction.type, operands) ?? perform(machine, instruction, operands),
      );
    }
    const { kind, operands, edges } = block.terminator;
    if (kind === 'trap') throw new Error('trap');
    if (kind === 'return') return operands.map(valueOf).at(0);
    const edge = edges[kind === 'branch' && valueOf(operands[0]).lanes[0] === 0n ? 1 : 0];
    args = edge.args.map(valueOf);
    block = edge.target;
  }
}

function perform(machine: Machine, instruction: Instruction, operands: readonly Constant[]): Constant | undefined {
  const { memory, functions, bases } = machine;
  const { type } = instruction;
  const address = (offset = 0n): number => Number(BigInt.asUintN(32, operands[0].lanes[0] + offset));
  switch (instruction.kind) {
    case 'load':
      return readMemory(memory, address(), type);
    case 'store':
      writeMemory(memory, address(), operands[1]);
      return undefined;
    case 'gather':
      return constant(
        type,
        operands[1].lanes.flatMap((offset) => readMemory(memory, address(offset), scalarOf(type)).lanes),
      );
    case 'scatter': {
      const [, offsets, data] = operands;
      offsets.lanes.forEach((offset, lane) =>
        writeMemory(memory, address(offset), constant(scalarOf(data.type), [data.lanes[lane]])),
      );
      return undefined;
    }
    case 'atomic':
      return performAtomic(memory, instruction, address(), operands.slice(1));
    case 'base':
      return int32(bases[BASES.indexOf(instruction.name)]);
    case 'call':
      return interpret(machine, functions.filter(({ name }) => name === instruction.callee)[0], operands);
    case 'fence':
      return undefined;
    default:
      throw new Error(`a program holds no ${instruction.kind}`);
  }
}

function performAtomic(
  memory: Uint8Array,
  { op, type }: InstructionOf<'atomic'>,
  address: number,
  operands: readonly Constant[],
): Constant {
  const [first, second] = operands;
  const old = readMemory(memory, address, op === 'store' ? first.type : type);
  let next: Constant | undefined;
  if (op === 'store' || op === 'xchg') next = first;
  else if (op === 'cmpxchg') next = old === first ? second : old;
  else if (op !== 'load') next = evaluate({ kind: 'binary', op }, type, [old, first]);
  if (next) writeMemory(memory, address, next);
  return old;
}
