// Blocks, branches and phis. A block is translated after the first branch to it, and so after all that dominate it,
// whatever their order in the module. A phi is a variable that each predecessor sets before it leaves.
import type { Block } from '../ir/nodes.ts';
import type { Variable } from '../ir/variables.ts';
import type { Memory } from '../lower/memory.ts';
import { appendSwitch } from '../lower/switches.ts';
import type { Instruction } from './binary.ts';
import { hasResult, translateInstruction } from './instructions/index.ts';
import { typeWithId } from './module.ts';
import { type FunctionOutline, define } from './outline.ts';
import { invalid } from './refusal.ts';
import { type Operand, type Scope, Site } from './site.ts';
import { type Type, expectData, expectKind, irType, isAggregate } from './types.ts';
import { expectAlike, newSlot, read, write } from './values.ts';

interface FunctionTranslation {
  readonly scope: Scope;
  readonly outline: FunctionOutline;
  /** The values that the function has defined so far. */
  readonly operands: Map<number, Operand>;
  readonly result: Type;
  /** Where an aggregate result goes. */
  readonly resultMemory: Memory | undefined;
}

interface Phi {
  readonly instruction: Instruction;
  readonly type: Type;
  /** The id of the value, by the label of the predecessor. */
  readonly incoming: ReadonlyMap<number, number>;
  readonly home: Memory | { readonly variable: Variable };
}

interface Target {
  readonly block: Block;
  readonly instructions: readonly Instruction[];
  readonly phis: readonly Phi[];
}

const TERMINATORS = new Set(['Branch', 'BranchConditional', 'Switch', 'Return', 'ReturnValue', 'Unreachable']);
const LOOP_CONTROL = { unroll: 1, dontUnroll: 2, partialCount: 0x100 };

/** Gives the block at which the body starts. */
export function translateBlocks(body: FunctionTranslation): Block {
  const { scope, outline, operands } = body;
  const { builder } = scope;
  const targets = new Map<number, Target>();
  const targetOf = (label: number): Target => {
    const target =
      targets.get(label) ??
      newTarget(scope, outline.blocks.get(label) ?? invalid(`%${label} is not a block of this function`));
    targets.set(label, target);
    return target;
  };
  const [first] = outline.blocks.keys();
  const start = targetOf(first).block;

  // The loop also visits the targets that it adds.
  for (const [label, { block, instructions, phis }] of targets) {
    builder.block = block;
    for (const { instruction, type, home } of phis) {
      const value = 'variable' in home ? builder.get(home.variable) : read(builder, home, type);
      instruction.blaming(() => define(operands, instruction.word(1), { type, value }));
    }
    const entered = new Set<Target>();
    const goTo = (next: number): Block => {
      const target = targetOf(next);
      if (!entered.has(target)) target.phis.forEach((phi) => phi.instruction.blaming(() => feed(scope, phi, label)));
      entered.add(target);
      return target.block;
    };
    const end = instructions.findLastIndex(({ name }) => !name.endsWith('Line'));
    if (!TERMINATORS.has(instructions[end]?.name)) invalid(`the block %${label} does not end in a branch`);
    instructions.forEach((instruction, index) =>
      instruction.blaming(() => (index === end ? terminate(body, instruction, goTo) : step(body, instruction, block))),
    );
  }
  return start;
}

function newTarget({ module, builder }: Scope, instructions: readonly Instruction[]): Target {
  const readPhi = (instruction: Instruction): Phi => {
    const type = expectData(typeWithId(module, instruction.word(0)));
    const incoming = new Map<number, number>();
    for (let index = 2; index < instruction.words.length; index += 2)
      incoming.set(instruction.word(index + 1), instruction.word(index));
    return {
      instruction,
      type,
      incoming,
      home: isAggregate(type) ? newSlot(builder, type) : { variable: { type: irType(type) } },
    };
  };
  const phis = instructions.filter(({ name }) => name === 'Phi').map((phi) => phi.blaming(() => readPhi(phi)));
  return { block: builder.newBlock(), instructions, phis };
}

function feed(scope: Scope, { type, incoming, home }: Phi, from: number): void {
  const operand = expectAlike(
    scope.operand(incoming.get(from) ?? invalid(`there is no value for the way from %${from}`)),
    type,
  );
  if ('variable' in home) scope.builder.set(home.variable, operand.value);
  else write(scope.builder, home, operand);
}

function step({ scope, operands }: FunctionTranslation, instruction: Instruction, block: Block): void {
  const { name } = instruction;
  const { builder, module } = scope;
  if (name === 'Line') {
    const file = { name: module.outline.strings.get(instruction.word(0)) ?? '', text: '' };
    builder.at = { file, line: instruction.word(1) || 1, column: instruction.word(2) || 1 };
  } else if (name === 'NoLine') builder.at = undefined;
  else if (name === 'LoopMerge') block.unroll = unrollCount(instruction);
  else if (TERMINATORS.has(name)) invalid('a branch stands in the middle of a block');
  else if (name !== 'Phi') {
    const site = new Site(scope, instruction, hasResult(name) ? 2 : 0);
    const result = translateInstruction(name, site);
    if (result) define(operands, site.id, result);
  }
}

function unrollCount(merge: Instruction): number | undefined {
  const control = merge.word(2);
  if (control & LOOP_CONTROL.dontUnroll) return 1;
  // The count is the last of the control's operands.
  if (control & LOOP_CONTROL.partialCount) return merge.word(merge.words.length - 1) || undefined;
  return control & LOOP_CONTROL.unroll ? Infinity : undefined;
}

function terminate(
  { scope, result, resultMemory }: FunctionTranslation,
  instruction: Instruction,
  goTo: (label: number) => Block,
): void {
  const { builder } = scope;
  const operand = (): Operand => scope.operand(instruction.word(0));
  const target = (index: number): Block => goTo(instruction.word(index));
  switch (instruction.name) {
    case 'Branch':
      return builder.jump(target(0));
    case 'BranchConditional': {
      const { value } = operand();
      if (value.type.name !== 'i1') invalid('the condition is not a Boolean');
      return builder.branch(value, target(1), target(2));
    }
    case 'Switch': {
      const { type, value } = operand();
      if (expectKind(type, 'number').stored.lanes > 1) invalid('the selector is not a scalar');
      const stride = value.type.bits > 32 ? 3 : 2;
      const cases = [];
      for (let index = 2; index < instruction.words.length; index += stride) {
        const low = instruction.number(index, value.type.bits);
        cases.push({ low, high: low, target: target(index + stride - 1) });
      }
      return appendSwitch(builder, value, 'ult', cases, target(1));
    }
    case 'Return':
      return result.kind === 'void' ? builder.return() : invalid('the function must give a result');
    case 'ReturnValue': {
      const given = expectAlike(operand(), result);
      return builder.return(resultMemory ? write(builder, resultMemory, given) : given.value);
    }
    default:
      return builder.trap();
  }
}
