// Builds declarations from the parts that the grammar has gathered.
import type { Location } from '../../source/location.ts';
import type * as syntax from '../syntax.ts';
import type { Terminal } from '../terminals.ts';
import { type Absent, append, type Chain, items } from './chain.ts';

/** One `__attribute__((…))`. */
export interface AttributeGroup extends syntax.Node {
  readonly kind: 'attributes';
  readonly entries: readonly syntax.Attribute[];
}

/** One of the specifiers of a declaration. */
type Part =
  | syntax.TypeSpecifier
  | AttributeGroup
  | (syntax.Node & { readonly kind: 'keyword'; readonly word: syntax.TypeKeyword })
  | (syntax.Node & { readonly kind: 'modifier'; readonly word: syntax.Modifier })
  | (syntax.Node & { readonly kind: 'alignment'; readonly operand: syntax.Expression | syntax.TypeName });

/** A declarator that is being read. */
interface Shape extends syntax.Node {
  readonly name?: string;
  readonly outwards?: Chain<syntax.Derivation>;
}

/** A declaration that is being read. */
interface Declared {
  readonly specifiers: syntax.Specifiers;
  readonly declarators?: Chain<syntax.InitDeclarator>;
}

/** A declaration up to the end of a declarator. */
export type DeclarationHead = Declared & { readonly declarator: syntax.Declarator };

export function attribute({ at, name }: syntax.Name, operands: syntax.Attribute['arguments']): syntax.Attribute {
  return { at, name: name.replace(/^__(.+)__$/, '$1'), arguments: operands };
}

export function attributeGroup(at: Location, entries: readonly (syntax.Attribute | null)[]): AttributeGroup {
  return { kind: 'attributes', at, entries: entries.filter((entry) => entry !== null) };
}

export function attributesOf(groups: Chain<AttributeGroup>): syntax.Attribute[] {
  return items(groups).flatMap((group) => group.entries);
}

export function modifiers(parts: readonly Part[]): syntax.Modifiers {
  return {
    words: parts.filter((part) => part.kind === 'modifier').map(({ at, word }) => ({ at, word })),
    attributes: parts.filter((part) => part.kind === 'attributes').flatMap((part) => part.entries),
    alignments: parts.filter((part) => part.kind === 'alignment').map((part) => part.operand),
  };
}

export function specifiers(parts: Part[]): syntax.Specifiers {
  const { at } = parts[0];
  for (const [index, part] of parts.entries()) {
    if (part.kind === 'name' || part.kind === 'typeof' || part.kind === 'inferred' || part.kind === 'atomic') {
      return { at, type: part, ...modifiers(parts) };
    }
    if (part.kind === 'struct' || part.kind === 'union' || part.kind === 'enum') {
      // Attributes straight after the closing brace belong to the type, not to what is declared.
      const hasBody = part.kind === 'enum' ? part.enumerators : part.members;
      let end = index + 1;
      while (hasBody && parts[end]?.kind === 'attributes') end++;
      const attributes = [...part.attributes, ...modifiers(parts.splice(index, end - index)).attributes];
      return { at, type: { ...part, attributes }, ...modifiers(parts) };
    }
  }
  const keywords = parts.filter((part) => part.kind === 'keyword');
  const words = keywords.map((keyword) => keyword.word);
  return { at, type: { kind: 'keywords', at: keywords[0].at, words }, ...modifiers(parts) };
}

export function record(
  { at, word, pack }: Terminal,
  before: Chain<AttributeGroup>,
  tag: syntax.Name | Absent,
  members?: syntax.RecordSpecifier['members'],
): syntax.RecordSpecifier {
  const kind = word === 'union' ? 'union' : 'struct';
  return { kind, at, tag: tag ?? undefined, members, attributes: attributesOf(before), pack };
}

export function enumeration(
  at: Location,
  before: Chain<AttributeGroup>,
  tag: syntax.Name | Absent,
  enumerators?: readonly syntax.Enumerator[],
  base?: syntax.Specifiers | Absent,
): syntax.EnumSpecifier {
  return {
    kind: 'enum',
    at,
    tag: tag ?? undefined,
    base: base ?? undefined,
    enumerators,
    attributes: attributesOf(before),
  };
}

export function array(at: Location, parts: readonly Part[], length: syntax.Expression | Absent): syntax.Derivation {
  return { kind: 'array', at, length: length ?? undefined, modifiers: modifiers(parts) };
}

export function derive(shape: Shape | Absent, derivation: syntax.Derivation): Shape {
  return { at: (shape ?? derivation).at, name: shape?.name, outwards: append(shape?.outwards, derivation) };
}

export function declarator({ at, name, outwards }: Shape, after?: Chain<AttributeGroup>): syntax.Declarator {
  return { at, name, derivations: items(outwards).reverse(), attributes: attributesOf(after) };
}

/** Adds the attributes that stand before a declarator. */
export function attributed(item: syntax.InitDeclarator, before: Chain<AttributeGroup>): syntax.InitDeclarator {
  const attributes = [...attributesOf(before), ...item.declarator.attributes];
  return { ...item, declarator: { ...item.declarator, attributes } };
}

export function parameter(specifiers: syntax.Specifiers, declarator: syntax.Declarator): syntax.Parameter {
  return { at: specifiers.at, specifiers, declarator };
}

export function typeName(specifiers: syntax.Specifiers, shape: Shape | Absent): syntax.TypeName {
  const { at } = specifiers;
  return { kind: 'type', at, specifiers, declarator: declarator(shape ?? { at }) };
}

export function finishDeclarator(
  { specifiers, declarators, declarator }: DeclarationHead,
  rest: { initializer?: syntax.Initializer },
): Declared {
  return { specifiers, declarators: append(declarators, { declarator, ...rest }) };
}

export function declaration({ specifiers, declarators }: Declared): syntax.Declaration {
  return { kind: 'declaration', at: specifiers.at, specifiers, declarators: items(declarators) };
}

export function staticAssertion(
  at: Location,
  condition: syntax.Expression,
  string: Terminal | Absent,
): syntax.StaticAssertion {
  const message = string?.value?.kind === 'string' ? new TextDecoder().decode(string.value.bytes) : undefined;
  return { kind: 'static-assert', at, condition, message };
}
