// What stands outside the functions: types, constants and program-scope variables.
import { elementSizeOf } from '../check/types.ts';
import type { Instruction } from './binary.ts';
import { type Specialize, contentsOf, declareConstant, nullOf } from './constants.ts';
import { type Module, alignmentFor, knownWithId, linkageOf, typeWithId } from './module.ts';
import { decorationOf, define } from './outline.ts';
import { NotDefined, invalid } from './refusal.ts';
import { type TypeOf, declareType, expectData, expectKind, isAlike, sizeOf } from './types.ts';

/** LLVM's translator may put a constant before the address that it is made from. That one waits for another round. */
const ROUNDS = 4;

export function declareAll(module: Module, specialize: Specialize): void {
  const { declarations } = module.outline;
  const declare = (instruction: Instruction): void => {
    if (instruction.name.startsWith('Type')) declareType(module, instruction);
    else if (instruction.name === 'Variable') declareVariable(module, instruction);
    else declareConstant(module, instruction, specialize);
  };
  let waiting = declarations;
  for (let round = 1; round <= ROUNDS; round++) {
    waiting = waiting.filter((instruction) => {
      try {
        instruction.blaming(() => declare(instruction));
        return false;
      } catch (error) {
        if (error instanceof NotDefined && round < ROUNDS) return true;
        throw error;
      }
    });
  }
  // Variables may point at each other, so their contents come when all have addresses.
  for (const instruction of declarations) {
    if (instruction.name === 'Variable') instruction.blaming(() => defineVariable(module, instruction));
  }
}

function pointerType(module: Module, variable: Instruction): TypeOf<'pointer'> {
  return expectKind(typeWithId(module, variable.word(0)), 'pointer');
}

function declareVariable(module: Module, instruction: Instruction): void {
  const type = pointerType(module, instruction);
  const id = instruction.word(1);
  const builtIn = decorationOf(module.outline, id, 'BuiltIn');
  if (builtIn !== undefined) define(module.builtIns, id, { type, builtIn });
  else define(module.known, id, { kind: 'address', type, symbol: linkageOf(module, id).symbol, offset: 0 });
}

function defineVariable(module: Module, instruction: Instruction): void {
  const { space, target } = pointerType(module, instruction);
  const id = instruction.word(1);
  const { symbol: name, kind } = linkageOf(module, id);
  if (kind === 'import' || module.builtIns.has(id)) return;
  if (space === 'private' || space === 'generic') invalid(`a variable outside a function cannot be ${space}`);

  const initial = instruction.words.length > 3 ? knownWithId(module, instruction.word(3)) : nullOf(expectData(target));
  if (!isAlike(initial.type, target)) invalid('the initialiser is not of the type of its variable');
  const contents = contentsOf(initial);
  if (space === 'local' && contents.bytes.length > 0) invalid('a variable in local memory cannot have an initialiser');
  const { variables } = module.output;
  if (variables.has(name)) invalid(`two variables are exported as '${name}'`);
  const alignment = alignmentFor(module, id, target);
  // Clang names a function's `local` and `static` variables `function.variable`.
  const spelt = module.outline.names.get(id)?.replace(/^.+\.(?=\D)/, '');
  const label = spelt ? { name: spelt, elementBytes: elementSizeOf(target.stored) } : undefined;
  variables.set(name, {
    name,
    space,
    size: sizeOf(target),
    alignment,
    label,
    ...contents,
    internal: kind === 'internal',
  });
}
