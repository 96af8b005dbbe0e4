// What is known of a module once its declarations are read, and the names that its ids get in the IR.
import { alignmentOf } from '../check/types.ts';
import type { Constant, IrModule } from '../ir/nodes.ts';
import type { BuildOptions } from '../options/index.ts';
import { splitWords } from '../options/words.ts';
import { DECORATION_OPERANDS, type FunctionOutline, type Outline, decorationOf, decorationsOf } from './outline.ts';
import { invalid, notDefined, unsupported } from './refusal.ts';
import type { Type } from './types.ts';

/** A value that is known before any kernel runs. */
export type Known = { readonly type: Type } & (
  | { readonly kind: 'constant'; readonly value: Constant }
  /** A pointer, or an integer that was made from one. */
  | { readonly kind: 'address'; readonly symbol: string; readonly offset: number }
  /** An array or a struct. Parts that are absent are zero. */
  | { readonly kind: 'aggregate'; readonly parts: readonly Known[] }
);

export interface Module {
  /** As on an IR function. */
  takesNotes?: boolean;
  readonly outline: Outline;
  readonly options: BuildOptions;
  readonly types: Map<number, Type>;
  /** The constants, and the addresses of the variables. */
  readonly known: Map<number, Known>;
  /** The variables that describe the work-item. */
  readonly builtIns: Map<number, { readonly type: Type; readonly builtIn: number }>;
  /** The functions to translate. It grows as calls are met. */
  readonly needed: Set<number>;
  readonly kernelNames: ReadonlySet<string>;
  readonly output: IrModule;
}

const MAX_ALIGNMENT = 2 ** 16;
const LINKAGES = ['export', 'import', 'once'] as const;

export function typeWithId({ types }: Module, id: number): Type {
  return types.get(id) ?? notDefined(id, 'a type');
}

export function functionWithId({ outline }: Module, id: number): FunctionOutline {
  return outline.functions.get(id) ?? notDefined(id, 'a function');
}

export function knownWithId({ known }: Module, id: number): Known {
  return known.get(id) ?? notDefined(id, 'a constant');
}

export function integerOf(module: Module, id: number): bigint {
  const known = knownWithId(module, id);
  const isInteger = known.kind === 'constant' && !known.value.type.isFloat;
  return isInteger ? known.value.lanes[0] : invalid(`%${id} is not a constant integer`);
}

/** That of a variable or a parameter, which holds a value of `type`. */
export function alignmentFor(module: Module, id: number, type: Type): number {
  const constant = decorationOf(module.outline, id, 'AlignmentId');
  const asked = decorationOf(module.outline, id, 'Alignment') ?? (constant ? Number(integerOf(module, constant)) : 1);
  return Math.max(checkAlignment(asked), alignmentOf(type.stored));
}

export function checkAlignment(bytes: number): number {
  if (bytes > MAX_ALIGNMENT) unsupported(`an alignment of ${bytes} bytes`);
  return bytes & (bytes - 1) ? invalid(`the alignment ${bytes} is not a power of two`) : bytes;
}

/** Only this option makes them uniform, whatever language the module was made from. */
export function hasUniformGroups({ options }: Module): boolean {
  return splitWords(options.text)?.includes('-cl-uniform-work-group-size') ?? false;
}

interface Linkage {
  readonly symbol: string;
  readonly kind: 'internal' | 'export' | 'import';
}

/** A dot starts what messages leave out of a symbol, and a slash is the linker's. */
export function escapeSymbol(name: string): string {
  return name.replace(/[^\w$]/g, (character) => `$${character.charCodeAt(0).toString(16)}`);
}

/** How a function or a variable is known to other sources. */
export function linkageOf({ outline, kernelNames }: Module, id: number): Linkage {
  const internal = { symbol: `${escapeSymbol(outline.names.get(id) || 'unnamed')}.${id}`, kind: 'internal' } as const;
  const instruction = decorationsOf(outline, id, 'LinkageAttributes').at(0)?.instruction;
  if (!instruction) return internal;
  return instruction.blaming(() => {
    const name = instruction.string(DECORATION_OPERANDS);
    const kind = LINKAGES[instruction.word(instruction.words.length - 1)] ?? invalid('the linkage type is unknown');
    // LLVM's translator exports a kernel's body under the kernel's name, and the intrinsics that it has spelt out.
    // Of those, as of functions that may be defined many times, each module can keep its own.
    const isOwn = kind === 'once' ? outline.functions.has(id) : kernelNames.has(name) || name.startsWith('spirv.llvm_');
    return isOwn && kind !== 'import'
      ? internal
      : { symbol: escapeSymbol(name), kind: kind === 'once' ? 'export' : kind };
  });
}
