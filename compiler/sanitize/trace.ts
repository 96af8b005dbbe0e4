// Gives each address a shadow, which goes with it through sums, choices, block parameters, calls and private memory.
// So an access is held to the object that its pointer came from, even where it lands in another.
import { type Addresses, findAddresses, parentsOf } from '../analysis/memory/carriers.ts';
import { Builder } from '../ir/builder.ts';
import { type Block, type Instruction, type IrFunction, type Value, newParameter, parametersOf } from '../ir/nodes.ts';
import { rewriteInstructions } from '../ir/rewrite.ts';
import { withLanes } from '../ir/types.ts';
import { instructionsOf } from '../ir/uses.ts';
import {
  SHADOW,
  TRUSTED,
  UNKNOWN,
  flagsOf,
  shadowOfMember,
  shadowOfSlot,
  shadowOfVariable,
  shadowsOfArguments,
  unlessOutside,
} from './shadows.ts';
import { spread } from './spread.ts';
import { type Subject, callChecker, isChecked } from './support.ts';

/** The shadow of each access's address, and of the source of each copy. */
export type Shadows = ReadonlyMap<Instruction, Value>;

/** A function that returns an address returns its shadow in further lanes. */
const WITH_SHADOW = withLanes(SHADOW, 1 + SHADOW.lanes);

export function traceAddresses(subject: Subject): Shadows {
  const tracer = new Tracer(subject, findAddresses(subject));
  for (const fn of subject.functions) tracer.trace(fn);
  return tracer.accesses;
}

/** The integers that may depend on an address, by way of a cast. Such a one may be the distance to another object. */
function findExposed(subject: Subject): Set<Value | IrFunction> {
  const instructions = [...subject.functions].flatMap(instructionsOf);
  const passes = (each: Instruction): boolean => !isChecked(each) && each.kind !== 'compare';
  const casts = instructions.filter((each) => each.kind === 'note' && each.op === 'exposed');
  const exposed = spread(subject, casts, passes);
  const carriers = instructions.filter(
    (each) => isChecked(each) && each.space !== 'global' && each.space !== 'constant',
  );
  const isStored = carriers.some(({ kind, operands }) => kind === 'store' && exposed.has(operands[1]));
  return isStored ? spread(subject, [...casts, ...carriers], passes) : exposed;
}

class Tracer {
  readonly accesses = new Map<Instruction, Value>();
  private readonly subject: Subject;
  private readonly addresses: Addresses;
  private readonly exposed: Set<Value | IrFunction>;
  private readonly shadows = new Map<Value, Value>();
  /** For each block, the positions of the parameters whose shadows follow as further parameters. */
  private readonly shadowed = new Map<Block, number[]>();

  constructor(subject: Subject, addresses: Addresses) {
    this.subject = subject;
    this.addresses = addresses;
    this.exposed = findExposed(subject);
  }

  /** Its callees must have been traced. */
  trace(fn: IrFunction): void {
    for (const block of fn.blocks.slice(fn.kernel ? 1 : 0)) this.addParameters(block);
    if (fn.kernel) {
      const builder = new Builder(fn);
      const body = builder.block.instructions.splice(0);
      const shadows = shadowsOfArguments(builder, fn.kernel.parameters, this.subject.texts);
      shadows.forEach((shadow, index) => this.shadows.set(parametersOf(fn)[index], shadow));
      builder.block.instructions = [...builder.block.instructions, ...body];
    }
    rewriteInstructions(fn, (instruction, builder) => this.visit(instruction, builder));

    const isGiver = this.addresses.givers.has(fn);
    if (isGiver) Object.assign(fn, { result: WITH_SHADOW });
    const builder = new Builder(fn);
    for (const block of fn.blocks) {
      const { kind, operands, edges } = block.terminator;
      for (const { target, args } of edges) this.addArguments(args, target);
      builder.block = block;
      if (isGiver && kind === 'return') operands[0] = builder.join([operands[0], this.shadowOf(operands[0])]);
    }
  }

  private shadowOf(value: Value): Value {
    return this.shadows.get(value) ?? (this.subject.written.has(value) ? UNKNOWN : TRUSTED);
  }

  private addParameters(block: Block): void {
    const { parameters } = block;
    const positions = parameters.flatMap((parameter, index) => (this.addresses.values.has(parameter) ? index : []));
    this.shadowed.set(block, positions);
    for (const position of positions) {
      const shadow = newParameter(SHADOW);
      this.shadows.set(parameters[position], shadow);
      parameters.push(shadow);
    }
  }

  private addArguments(args: Value[], target: Block): void {
    for (const position of this.shadowed.get(target) ?? []) args.push(this.shadowOf(args[position]));
  }

  /** Puts the instruction back itself, since its shadow comes after it. */
  private visit(instruction: Instruction, builder: Builder): Value | 'drop' {
    const { operands } = instruction;
    const callee = instruction.kind === 'call' && this.subject.module.functions.get(instruction.callee);
    if (callee) this.addArguments(operands, callee.blocks[0]);
    if (callee && this.addresses.givers.has(callee)) {
      const both = builder.call(callee.name, WITH_SHADOW, operands);
      const result = builder.extract(both, 0);
      if (this.exposed.has(instruction)) this.exposed.add(result);
      this.shadows.set(result, builder.shuffle([both], [1, 2, 3, 4, 5, 6, 7, 8]));
      return result;
    }

    builder.block.instructions.push(instruction);
    if (isChecked(instruction) || instruction.kind === 'note')
      this.accesses.set(instruction, this.shadowOf(operands[0]));
    if (instruction.kind === 'store' && this.addresses.carriers.has(instruction)) {
      callChecker(builder, 'remember', [operands[1], this.shadowOf(operands[1])]);
    }
    const shadow = this.addresses.values.has(instruction) && this.derive(instruction, builder);
    if (shadow) this.shadows.set(instruction, shadow);
    return 'drop';
  }

  private derive(instruction: Instruction, builder: Builder): Value | undefined {
    const { module, written, texts } = this.subject;
    if (this.addresses.carriers.has(instruction)) return callChecker(builder, 'recall', [instruction, UNKNOWN], SHADOW);
    if (instruction.kind === 'slot' && written.has(instruction)) return shadowOfSlot(builder, instruction, texts);
    const variable =
      instruction.kind === 'address' && written.has(instruction) && module.variables.get(instruction.symbol);
    if (variable) return shadowOfVariable(builder, instruction, variable, texts);

    const [first, second = first] = parentsOf(instruction, this.subject).map((parent) => this.shadowOf(parent));
    if (instruction.kind === 'note' && instruction.op !== 'copy')
      return shadowOfMember(builder, first, instruction, texts);
    if (
      first &&
      instruction.kind === 'binary' &&
      this.exposed.has(instruction.operands[1]) &&
      written.has(instruction)
    ) {
      return unlessOutside(builder, first, instruction);
    }
    if (first === second) return first;
    if (instruction.kind === 'select') return builder.select(instruction.operands[0], first, second);
    if (first === TRUSTED || second === TRUSTED) return first === TRUSTED ? second : first;
    // Of the terms of a sum, the pointer is the one of which more is known, and so the one with the higher flags.
    const isSecond = builder.compare('ult', flagsOf(builder, first), flagsOf(builder, second));
    return builder.select(isSecond, second, first);
  }
}
