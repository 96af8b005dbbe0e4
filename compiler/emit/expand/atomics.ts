// Atomics that need no instruction, because one thread owns the memory, and those that WebAssembly lacks.
import { isShared } from '../../analysis/memory/guarantees.ts';
import { Builder, newFunction } from '../../ir/builder.ts';
import {
  type Instruction,
  type InstructionOf,
  type IrFunction,
  type IrModule,
  type Value,
  parametersOf,
} from '../../ir/nodes.ts';
import { type AtomicOp, FLOAT_ATOMICS, isAmong } from '../../ir/opcodes.ts';
import { I32, typeOf } from '../../ir/types.ts';

const LACKING: readonly AtomicOp[] = ['smin', 'smax', 'umin', 'umax', ...FLOAT_ATOMICS];

/** The name of the function that an instruction becomes a call of, if it does. No source can spell it. */
export function supportName(instruction: Instruction, module: IrModule): string | undefined {
  if (instruction.kind !== 'atomic' || !isShared(module, instruction.space) || !LACKING.includes(instruction.op))
    return undefined;
  return `atomic.${instruction.op}.${instruction.type.name}`;
}

/** The compare-exchange loop for an operation that WebAssembly lacks. */
export function supportFunction(name: string, instruction: InstructionOf<'atomic'>): IrFunction {
  const { type, space } = instruction;
  const builder = new Builder(newFunction(name, [I32, type], type));
  const [address, operand] = parametersOf(builder.fn);
  let old: Value | undefined;
  builder.doWhile(() => {
    old = builder.atomic('load', type, space, address);
    const found = builder.atomic(
      'cmpxchg',
      type,
      space,
      address,
      old,
      updated(builder, instruction.op, old, [operand]),
    );
    return builder.compare('ne', found, old);
  });
  builder.return(old);
  return builder.finish();
}

export function expandAtomic(
  builder: Builder,
  instruction: InstructionOf<'atomic'>,
  module: IrModule,
): Value | undefined {
  const { op, type, space, operands } = instruction;
  const callee = supportName(instruction, module);
  if (callee) return builder.call(callee, type, operands);
  if (isShared(module, space)) return undefined;
  if (op === 'store') return builder.append({ kind: 'store', space, volatile: false }, type, operands);
  const [address, ...args] = operands;
  const old = builder.load(type, space, address);
  if (op !== 'load') builder.store(space, address, updated(builder, op, old, args));
  return old;
}

/** What an atomic operation leaves in memory. */
function updated(builder: Builder, op: AtomicOp, old: Value, [first, second]: readonly Value[]): Value {
  if (op === 'load') return old;
  if (op === 'store' || op === 'xchg') return first;
  if (op === 'cmpxchg') return builder.select(builder.compare('eq', old, first), second, old);
  if (!isAmong(FLOAT_ATOMICS, op)) return builder.binary(op, old, first);
  const [held, given] = [old, first].map((bits) => builder.bitcast(bits, typeOf(bits.type === I32 ? 'f32' : 'f64')));
  if (op === 'fadd') return builder.bitcast(builder.binary(op, held, given), old.type);
  const wins = op === 'fmin' ? builder.compare('flt', given, held) : builder.compare('flt', held, given);
  return builder.select(builder.binary('or', wins, builder.compare('fne', held, held)), first, old);
}
