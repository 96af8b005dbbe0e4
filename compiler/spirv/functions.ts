// Translates one function. Parameters and results are passed as in lowered OpenCL C, so the two kinds of module link:
// an aggregate by its address, and an aggregate result through a hidden first parameter.
import type { KernelSignature } from '../../runtime/format/manifest.ts';
import { type Builder, newFunction } from '../ir/builder.ts';
import { reversePostorder } from '../ir/flow/graph.ts';
import { type Block, type Instruction, type IrFunction, type Value, newParameter, parametersOf } from '../ir/nodes.ts';
import { I32, VOID } from '../ir/types.ts';
import { replaceUses } from '../ir/uses.ts';
import { verifyFunction } from '../ir/verify.ts';
import { copy, privateMemory } from '../lower/memory.ts';
import { materialize } from './constants.ts';
import { translateBlocks } from './flow.ts';
import { type Module, alignmentFor, typeWithId } from './module.ts';
import { type FunctionOutline, define, hasAttribute } from './outline.ts';
import { invalid } from './refusal.ts';
import { CheckedBuilder, type Operand, type Scope } from './site.ts';
import { type Type, bytesType, expectKind, irType, isAggregate, isAlike, sizeOf } from './types.ts';
import { newSlot } from './values.ts';
import { copyBuiltIn } from './work-item.ts';

const INLINE_CONTROL = 1;

/** A parameter that points at the caller's object, and that the body sees as a pointer to a copy of its own. */
interface ByValue {
  readonly passed: Value;
  /** Stands for the address of the copy until the body is translated. */
  readonly seen: Value;
  readonly type: Type;
  readonly alignment: number;
}

export function translateFunction(
  module: Module,
  outline: FunctionOutline,
  symbol: string,
  kernel?: KernelSignature,
): IrFunction {
  const { header } = outline;
  const { result, parameters } = expectKind(typeWithId(module, header.word(3)), 'function');
  if (outline.blocks.size === 0) invalid('a function that is not imported has no body');
  if (parameters.length !== outline.parameters.length) invalid('the function has other parameters than its type');
  if (kernel && result.kind !== 'void') invalid('a kernel cannot give a result');
  const hidden = isAggregate(result) ? [I32] : [];
  const fn = newFunction(symbol, [...hidden, ...parameters.map(irType)], hidden.length > 0 ? VOID : irType(result));
  fn.kernel = kernel;
  fn.takesNotes = module.takesNotes;
  // `DontInline` is not heeded: unoptimised modules have it on every function.
  if (header.word(2) & INLINE_CONTROL) fn.inline = 'always';

  const builder = new CheckedBuilder(fn);
  const prologue = builder.block;
  const operands = new Map<number, Operand>();
  const scope: Scope = {
    module,
    builder,
    operand(id) {
      const variable = module.builtIns.get(id);
      if (variable && !operands.has(id)) {
        const { block } = builder;
        builder.block = prologue;
        operands.set(id, copyBuiltIn(scope, variable.builtIn, variable.type));
        builder.block = block;
      }
      return operands.get(id) ?? materialize(module, builder, id);
    },
  };

  const byValue: ByValue[] = [];
  outline.parameters.forEach((instruction, index) => {
    const [type, id] = [parameters[index], instruction.word(1)];
    if (!isAlike(type, typeWithId(module, instruction.word(0))))
      invalid('the function has other parameters than its type');
    const passed = parametersOf(fn)[hidden.length + index];
    let value: Value = passed;
    if (
      type.kind === 'pointer' &&
      (hasAttribute(module.outline, id, 'ByVal') || kernel?.parameters[index].kind === 'value')
    ) {
      value = newParameter(I32);
      byValue.push({ passed, seen: value, type: type.target, alignment: alignmentFor(module, id, type.target) });
    }
    define(operands, id, { type, value, space: kernel ? 'constant' : 'private' });
  });

  const resultMemory = hidden.length > 0 ? privateMemory(parametersOf(fn)[0]) : undefined;
  const start = translateBlocks({ scope, outline, operands, result, resultMemory });
  builder.block = prologue;
  const copies = new Map(byValue.map((parameter) => [parameter.seen, receive(builder, start, parameter)]));
  builder.jump(start);
  replaceUses(fn, copies);
  builder.finish();
  try {
    verifyFunction(fn);
  } catch {
    // Each instruction has been checked as it was built, so this is all that can be left.
    invalid('a value is used on a path where it is not defined');
  }
  return fn;
}

/** A kernel that only reads a struct argument can read it where the launch has put it. */
function receive(builder: Builder, start: Block, { passed, seen, type, alignment }: ByValue): Value {
  const space = builder.fn.kernel ? 'constant' : 'private';
  const loads = builder.fn.kernel && onlyLoadsThrough(seen, start);
  if (loads) {
    for (const load of loads) Object.assign(load, { space });
    return passed;
  }
  const slot = newSlot(builder, type, alignment);
  copy(builder, slot, { address: passed, space, volatile: false }, bytesType(sizeOf(type), type));
  return slot.address;
}

/** The loads at an address and at offsets from it, if it has no other use. */
function onlyLoadsThrough(address: Value, start: Block): Instruction[] | undefined {
  const derived = new Set([address]);
  const loads: Instruction[] = [];
  const isUsedIn = (values: readonly Value[]): boolean => values.some((value) => derived.has(value));
  for (const { instructions, terminator } of reversePostorder(start)) {
    for (const instruction of instructions) {
      if (!isUsedIn(instruction.operands)) continue;
      if (instruction.kind === 'load') loads.push(instruction);
      else if (instruction.kind === 'binary' && instruction.op === 'add') derived.add(instruction);
      else return undefined;
    }
    if (terminator.edges.some(({ args }) => isUsedIn(args))) return undefined;
  }
  return loads;
}
