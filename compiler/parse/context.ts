// What C's grammar cannot know by itself: which names are types at this point, and which of those are vectors. The
// guards here follow declarations and scopes as the parser finishes them, and settle the choices that depend on them.
import type { DeclarationHead } from './build/declarations.ts';
import type { BlockHead } from './build/expressions.ts';
import type { Input } from './engine.ts';
import type { Declarator, Enumerator, Parameter, Specifiers, TypeName } from './syntax.ts';
import type { Terminal } from './terminals.ts';
import { OTHER_TYPE_NAMES, VECTOR_TYPE_NAMES } from './type-names.ts';

/** A type from `typeof` is `unknown`: only the checker can tell whether it is a vector. */
type TypeClass = 'vector' | 'other' | 'unknown';

const VECTOR_ATTRIBUTES = ['ext_vector_type', 'vector_size'];
const TYPE_STARTS = ['<type keyword>', '<modifier>', '<record>', 'enum', 'typeof', '_Atomic', '__attribute__'];

export class Context implements Input {
  readonly terminals: readonly Terminal[];
  /** The braces that opened blocks, as opposed to structs and initialisers. */
  readonly blockBraces = new Set<Terminal>();
  readonly #types = new Map<string, TypeClass | undefined>([
    ...VECTOR_TYPE_NAMES.map((name) => [name, 'vector'] as const),
    ...OTHER_TYPE_NAMES.map((name) => [name, 'other'] as const),
  ]);
  /** For each open scope, what the names that it has changed meant before. */
  readonly #scopes: { readonly isBlock: boolean; readonly hidden: Map<string, TypeClass | undefined> }[] = [];
  /** Those of the function or block whose body comes next. */
  #parameters: readonly Parameter[] = [];

  constructor(terminals: readonly Terminal[]) {
    this.terminals = terminals;
  }

  readonly guards = {
    declared: ({ specifiers, declarator }: DeclarationHead): undefined => {
      const isTypedef = specifiers.words.some(({ word }) => word === 'typedef');
      this.declare(declarator.name, isTypedef ? this.#classOf(specifiers, declarator) : undefined);
    },
    enumerator: ({ name }: Enumerator): undefined => void this.declare(name, undefined),
    functionHead: ({ declarator }: DeclarationHead): boolean => {
      const last = declarator.derivations.at(-1);
      if (last?.kind !== 'function') return false;
      this.declare(declarator.name, undefined);
      this.#parameters = last.parameters;
      return true;
    },
    blockHead: ({ parameters }: BlockHead): undefined => void (this.#parameters = parameters),
    blockOpening: (brace: Terminal): undefined => {
      this.blockBraces.add(brace);
      this.#scopes.push({ isBlock: true, hidden: new Map() });
      for (const { declarator } of this.#parameters) this.declare(declarator.name, undefined);
      this.#parameters = [];
    },
    compound: (): undefined => void this.#closeScope(),
    forOpening: (): undefined => void this.#scopes.push({ isBlock: false, hidden: new Map() }),
    forLoop: (): undefined => void this.#closeScope(),
    openIf: (_statement: unknown, next: number): boolean => this.terminals[next].text !== 'else',
    groupOpening: (_parenthesis: unknown, next: number): boolean => !this.#isTypeNameAt(next),
    vectorType: ({ type }: { type: TypeName }, next: number): boolean => this.#startsVectorLiteral(type, next),
    castType: ({ type }: { type: TypeName }, next: number): boolean => !this.#startsVectorLiteral(type, next),
  };

  isTypeName(name: string): boolean {
    return this.#types.get(name) !== undefined;
  }

  /** Without a class, the name is no type. */
  declare(name: string | undefined, type: TypeClass | undefined): void {
    if (name === undefined || this.#types.get(name) === type) return;
    const hidden = this.#scopes.at(-1)?.hidden;
    if (!hidden?.has(name)) hidden?.set(name, this.#types.get(name));
    this.#types.set(name, type);
  }

  /** After an error: leaves the scopes inside the outermost `count` blocks. */
  keepBlocks(count: number): void {
    let blocks = this.#scopes.filter((scope) => scope.isBlock).length;
    while (blocks > count || this.#scopes.at(-1)?.isBlock === false) {
      if (this.#scopes.at(-1)?.isBlock) blocks--;
      this.#closeScope();
    }
  }

  #closeScope(): void {
    this.#scopes.pop()?.hidden.forEach((type, name) => this.#types.set(name, type));
  }

  #isTypeNameAt(index: number): boolean {
    const { text, word } = this.terminals[index];
    return text === '<name>' && this.isTypeName(word);
  }

  #classOf({ type, attributes }: Specifiers, declarator: Declarator): TypeClass {
    if (declarator.derivations.length > 0) return 'other';
    if ([...attributes, ...declarator.attributes].some(({ name }) => VECTOR_ATTRIBUTES.includes(name))) return 'vector';
    if (type.kind === 'name') return this.#types.get(type.name) ?? 'other';
    return type.kind === 'typeof' ? 'unknown' : 'other';
  }

  /** As in clang, `(float4)(v).x` selects from a vector literal, while `(float)(v).x` casts the selection. */
  #startsVectorLiteral({ specifiers, declarator }: TypeName, next: number): boolean {
    if (this.terminals[next].text !== '(') return false;
    const { text } = this.terminals[next + 1];
    if (text === '{' || TYPE_STARTS.includes(text) || this.#isTypeNameAt(next + 1)) return false;
    const type = this.#classOf(specifiers, declarator);
    return type === 'unknown' ? this.#holdsComma(next) : type === 'vector';
  }

  #holdsComma(opening: number): boolean {
    for (let index = opening + 1, depth = 1; depth > 0 && index < this.terminals.length; index++) {
      const { text } = this.terminals[index];
      if (text === ',' && depth === 1) return true;
      if ('([{'.includes(text)) depth++;
      if (')]}'.includes(text)) depth--;
    }
    return false;
  }
}
