// Checks the user's integer divisions. Floating-point division by zero is defined, and is left alone.
import { zero } from '../ir/constants.ts';
import type { Instruction } from '../ir/nodes.ts';
import type { BinaryOp } from '../ir/opcodes.ts';
import { type Subject, beforeEach, callChecker } from './support.ts';

const DIVISIONS: readonly BinaryOp[] = ['sdiv', 'udiv', 'srem', 'urem'];

export const isDivision = (instruction: Instruction): boolean =>
  instruction.kind === 'binary' && DIVISIONS.includes(instruction.op);

export function checkDivisions(subject: Subject): void {
  beforeEach(subject, (instruction, builder) => {
    if (!isDivision(instruction) || !subject.written.has(instruction)) return;
    const [, divisor] = instruction.operands;
    const zeros = builder.compare('eq', divisor, zero(divisor.type));
    const isZero = divisor.type.lanes === 1 ? zeros : builder.reduce('any', zeros);
    callChecker(builder, 'divide', [subject.sites.here(builder), isZero]);
  });
}
