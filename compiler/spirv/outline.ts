// Sorts a module's instructions into what is said about ids, the declarations, and the blocks of each function.
import { type Instruction, readBinary } from './binary.ts';
import { DECORATIONS } from './enumerants.ts';
import { checkEnvironment } from './environment.ts';
import { invalid } from './refusal.ts';

export interface FunctionOutline {
  readonly id: number;
  /** The `OpFunction`. */
  readonly header: Instruction;
  readonly parameters: Instruction[];
  /** By label, the entry block first. An imported function has none. */
  readonly blocks: Map<number, Instruction[]>;
}

/** Where the operands of a decoration are. */
export interface Decoration {
  readonly name: string;
  readonly instruction: Instruction;
}

export interface Outline {
  readonly addressBits: 32 | 64;
  readonly names: Map<number, string>;
  /** By `struct:member`. */
  readonly memberNames: Map<string, string>;
  readonly strings: Map<number, string>;
  /** The names of the extended instruction sets. */
  readonly sets: Map<number, string>;
  readonly decorations: Map<number, Decoration[]>;
  readonly entryPoints: Instruction[];
  /** By function. */
  readonly executionModes: Map<number, Instruction[]>;
  /** Types, constants and variables, in order. */
  readonly declarations: Instruction[];
  readonly functions: Map<number, FunctionOutline>;
}

/** The operands of a decoration follow its target and its number. */
export const DECORATION_OPERANDS = 2;

const IGNORED = new Set(
  `Nop Capability Extension MemoryModel Source SourceContinued SourceExtension ModuleProcessed Line NoLine ExtInst
   DecorationGroup MemberDecorate GroupMemberDecorate DecorateString MemberDecorateString`.split(/\s+/),
);

export function readOutline(bytes: Uint8Array): Outline {
  const binary = readBinary(bytes);
  const outline: Outline = {
    addressBits: checkEnvironment(binary),
    names: new Map(),
    memberNames: new Map(),
    strings: new Map(),
    sets: new Map(),
    decorations: new Map(),
    entryPoints: [],
    executionModes: new Map(),
    declarations: [],
    functions: new Map(),
  };
  let fn: FunctionOutline | undefined;
  let block: Instruction[] | undefined;
  const place = (instruction: Instruction): void => {
    const { name } = instruction;
    if (name === 'Function') {
      if (fn) invalid('the function before has no end');
      fn = { id: instruction.word(1), header: instruction, parameters: [], blocks: new Map() };
      define(outline.functions, fn.id, fn);
    } else if (!fn) fileGlobal(outline, instruction);
    else if (name === 'FunctionEnd') fn = block = undefined;
    else if (name === 'Label') define(fn.blocks, instruction.word(0), (block = []));
    else if (block) block.push(instruction);
    else if (name === 'FunctionParameter') fn.parameters.push(instruction);
    else if (!IGNORED.has(name)) invalid('an instruction stands outside any block');
  };
  for (const instruction of binary.instructions) instruction.blaming(() => place(instruction));
  if (fn) invalid('the module is cut short within a function');
  return outline;
}

function fileGlobal(outline: Outline, instruction: Instruction): unknown {
  if (IGNORED.has(instruction.name)) return;
  const target = instruction.word(0);
  switch (instruction.name) {
    case 'Name':
      return outline.names.set(target, instruction.string(1));
    case 'MemberName':
      return outline.memberNames.set(`${target}:${instruction.word(1)}`, instruction.string(2));
    case 'String':
      return outline.strings.set(target, instruction.string(1));
    case 'ExtInstImport':
      return outline.sets.set(target, instruction.string(1));
    case 'EntryPoint':
      return outline.entryPoints.push(instruction);
    case 'ExecutionMode':
    case 'ExecutionModeId':
      return append(outline.executionModes, target, instruction);
    case 'Decorate':
    case 'DecorateId': {
      const name = DECORATIONS.get(instruction.word(1));
      return name && append(outline.decorations, target, { name, instruction });
    }
    case 'GroupDecorate': {
      // One of each is enough, and keeps a group that decorates itself from growing.
      const group = (outline.decorations.get(target) ?? []).map((decoration) => {
        const attribute = decoration.name === 'FuncParamAttr' ? firstOperand(decoration) : '';
        return [decoration.name + attribute, decoration] as const;
      });
      const distinct = [...new Map(group).values()];
      for (const id of instruction.wordsFrom(1)) distinct.forEach((each) => append(outline.decorations, id, each));
      return;
    }
    default:
      return outline.declarations.push(instruction);
  }
}

function append<Item>(lists: Map<number, Item[]>, id: number, item: Item): void {
  if (!lists.get(id)?.push(item)) lists.set(id, [item]);
}

export function define<Meaning>(meanings: Map<number, Meaning>, id: number, meaning: Meaning): void {
  if (meanings.has(id)) invalid(`%${id} is defined twice`);
  meanings.set(id, meaning);
}

export function decorationsOf({ decorations }: Outline, id: number, name: string): Decoration[] {
  return decorations.get(id)?.filter((decoration) => decoration.name === name) ?? [];
}

export function isDecorated(outline: Outline, id: number, name: string): boolean {
  return decorationsOf(outline, id, name).length > 0;
}

function firstOperand({ instruction }: Decoration): number {
  return instruction.blaming(() => instruction.word(DECORATION_OPERANDS));
}

/** The operand of a decoration that has one. */
export function decorationOf(outline: Outline, id: number, name: string): number | undefined {
  return decorationsOf(outline, id, name).map(firstOperand).at(0);
}

const PARAMETER_ATTRIBUTES = { ByVal: 2, NoAlias: 4, NoWrite: 6, NoReadWrite: 7 };

export function hasAttribute(outline: Outline, id: number, attribute: keyof typeof PARAMETER_ATTRIBUTES): boolean {
  return decorationsOf(outline, id, 'FuncParamAttr').map(firstOperand).includes(PARAMETER_ATTRIBUTES[attribute]);
}
