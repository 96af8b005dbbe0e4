// Atomics that need no instruction, because one thread owns the memory, and those that have none: minimum and maximum.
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
import type { AtomicOp } from '../../ir/opcodes.ts';
import { I32 } from '../../ir/types.ts';

type Extremum = 'smin' | 'smax' | 'umin' | 'umax';

function isExtremum(op: AtomicOp): op is Extremum {
  return op === 'smin' || op === 'smax' || op === 'umin' || op === 'umax';
}

/** The name of the function that an instruction becomes a call of, if it does. No source can spell it. */
export function supportName(instruction: Instruction, module: IrModule): string | undefined {
  if (instruction.kind !== 'atomic' || !isShared(module, instruction.space) || !isExtremum(instruction.op))
    return undefined;
  return `atomic.${instruction.op}.${instruction.type.name}`;
}

/** The compare-exchange loop for an atomic minimum or maximum. */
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
  return builder.binary(op, old, first);
}
