// Structs, unions and enumerations: their tags, members and layout.
import type * as Syntax from '../../parse/syntax.ts';
import type { Location } from '../../source/location.ts';
import { constantOf, integerValue } from '../constants/fold.ts';
import { type Context, attempt, bind, fail, failAgainst } from '../context.ts';
import { checkInteger } from '../expressions/index.ts';
import { fieldNames } from '../expressions/places.ts';
import { hasConstMember, innermost, isComplete, isInteger, isRestricted, quote } from '../relations.ts';
import { type Declared, type Tag, search } from '../scope.ts';
import {
  type Field,
  INT,
  type NumberType,
  type RecordLayout,
  type RecordType,
  type Type,
  alignmentOf,
  isRecord,
  numberType,
  sizeOf,
} from '../types.ts';
import { askedAlignment, findAttribute, screenAttributes } from './attributes.ts';
import { OBJECT_LIMIT, attributesOf, derive } from './declarators.ts';
import { checkAssertion } from './index.ts';
import { resolveQualifiedType } from './specifiers.ts';

/** The tag that a specifier refers to. One that declares or defines its tag looks only in its own scope. */
function findTag(
  context: Context,
  node: Syntax.RecordSpecifier | Syntax.EnumSpecifier,
  declares: boolean,
  defines: boolean,
): Tag | undefined {
  if (!node.tag) return undefined;
  const { name, at } = node.tag;
  const tag = declares ? context.scope.tags.get(name) : search(context.scope, ({ tags }) => tags.get(name));
  if (tag && tag.kind !== node.kind) {
    failAgainst(context, at, `'${name}' is the tag of a ${tag.kind}, not of a ${node.kind}`, tag.at);
  }
  if (tag?.defined && defines) failAgainst(context, at, `redefinition of '${node.kind} ${name}'`, tag.at);
  return tag;
}

interface Member {
  readonly name: string;
  readonly declared: Declared;
  readonly isPacked: boolean;
  readonly asked: number | undefined;
  readonly at: Location;
}

function checkMemberType(context: Context, { name, declared, at }: Member): void {
  const { type, space } = declared;
  if (!isComplete(type) && type.kind !== 'array') {
    fail(context, at, `the member '${name}' has the incomplete type ${quote(type)}`);
  }
  const inner = innermost(type);
  if (isRestricted(inner) || (inner.kind === 'handle' && inner.name === 'event_t')) {
    fail(context, at, `a member cannot have the type ${quote(inner)}`);
  }
  if (space) fail(context, at, 'a member cannot have an address space of its own');
}

/** An entry is undefined where a member had an error. */
function membersOf(context: Context, { specifiers, declarators, at }: Syntax.Declaration): (Member | undefined)[] {
  const base = attempt(() => resolveQualifiedType(context, specifiers));
  if (!base) return [undefined];
  if (declarators.length === 0) {
    const { type } = specifiers;
    const isAnonymous = (type.kind === 'struct' || type.kind === 'union') && !type.tag;
    return isAnonymous ? [{ name: '', declared: base, isPacked: false, asked: undefined, at }] : [];
  }
  return declarators.map(({ declarator, bits }) =>
    attempt(() => {
      if (bits) fail(context, declarator.at, 'bit-fields are not supported in OpenCL C');
      const attributes = attributesOf(specifiers, declarator);
      const member = {
        name: declarator.name ?? '',
        declared: derive(context, base, declarator, specifiers.attributes),
        isPacked: !!findAttribute(attributes, 'packed'),
        asked: askedAlignment(context, attributes, specifiers.alignments),
        at: declarator.at,
      };
      checkMemberType(context, member);
      return member;
    }),
  );
}

function roundUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

function layOut(context: Context, node: Syntax.RecordSpecifier, members: readonly Member[]): RecordLayout {
  const allPacked = !!findAttribute(node.attributes, 'packed');
  let alignment = attempt(() => askedAlignment(context, node.attributes)) ?? 1;
  let end = 0;
  const fields = members.map(({ name, declared, isPacked, asked = 1 }): Field => {
    const type =
      declared.type.kind === 'array' ? { ...declared.type, length: declared.type.length ?? 0 } : declared.type;
    const natural = allPacked || isPacked ? 1 : (declared.alignment ?? alignmentOf(type));
    const own = Math.min(Math.max(natural, asked), node.pack ?? Infinity);
    const offset = node.kind === 'union' ? 0 : roundUp(end, own);
    alignment = Math.max(alignment, own);
    end = Math.max(end, offset + sizeOf(type));
    return { name, type, offset, const: !!declared.const, volatile: !!declared.volatile };
  });
  if (end > OBJECT_LIMIT) {
    context.diagnostics.error(node.at, `the ${node.kind} is too large: an object has at most ${OBJECT_LIMIT} bytes`);
  }
  const hasConst = fields.some((field) => field.const || hasConstMember(field.type));
  return { fields, size: roundUp(end, alignment), alignment, hasConst };
}

function defineRecord(context: Context, type: RecordType, node: Syntax.RecordSpecifier): void {
  const members: Member[] = [];
  const names = new Set<string>();
  for (const item of node.members ?? []) {
    if (item.kind === 'static-assert') checkAssertion(context, item);
    for (const member of item.kind === 'declaration' ? membersOf(context, item) : []) {
      if (!member) {
        context.brokenRecords.add(type);
        continue;
      }
      const inner = member.declared.type;
      for (const name of member.name === '' && isRecord(inner) ? fieldNames(inner) : [member.name]) {
        if (names.has(name)) context.diagnostics.error(member.at, `duplicate member '${name}'`);
        names.add(name);
      }
      members.push(member);
    }
  }
  for (const [index, { declared, at }] of members.entries()) {
    if (isComplete(declared.type)) continue;
    if (index === members.length - 1) {
      context.diagnostics.warning(at, 'flexible array members are not part of OpenCL C');
    } else context.diagnostics.error(at, 'only the last member can be an array without a size');
  }
  type.layout = layOut(context, node, members);
}

export function recordType(context: Context, node: Syntax.RecordSpecifier, standsAlone: boolean): RecordType {
  const { kind, tag } = node;
  const defines = node.members !== undefined;
  screenAttributes(context, node.attributes);
  const found = findTag(context, node, defines || standsAlone, defines);
  const type: RecordType =
    found && found.kind !== 'enum'
      ? found.type
      : { kind, name: tag && `${kind} ${tag.name}`, layout: undefined, builtIn: context.isLibrary };
  if (tag && (defines || !found)) context.scope.tags.set(tag.name, { kind, type, defined: defines, at: tag.at });
  if (defines) defineRecord(context, type, node);
  return type;
}

/** The first type that holds all the values. As in GCC and clang, it is unsigned unless one is negative. */
function integerHolding(
  lowest: bigint,
  highest: bigint,
  candidates: readonly ('char' | 'short' | 'int' | 'long')[],
): NumberType {
  const types = candidates.map((name) => numberType(lowest < 0 ? name : `u${name}`));
  const holds = ({ laneBytes }: NumberType): boolean =>
    [lowest, highest].every((value) => value === (lowest < 0 ? BigInt.asIntN : BigInt.asUintN)(8 * laneBytes, value));
  return types.find(holds) ?? types[types.length - 1];
}

export function enumType(context: Context, node: Syntax.EnumSpecifier): Type {
  const { tag, enumerators } = node;
  screenAttributes(context, node.attributes);
  const found = findTag(context, node, !!enumerators, !!enumerators);
  if (!enumerators) {
    if (!found) context.diagnostics.warning(node.at, `'enum ${tag?.name}' is not defined yet, so it is taken as 'int'`);
    return found?.type ?? INT;
  }
  const base = node.base && resolveQualifiedType(context, node.base).type;
  if (base && !isInteger(base)) fail(context, node.at, `an enumeration cannot be based on ${quote(base)}`);
  let [next, lowest, highest] = [0n, 0n, 0n];
  for (const { name, value: given, at } of enumerators) {
    const value = (given && attempt(() => checkInteger(context, given, 'the value of an enumerator'))) ?? next;
    const type = base ?? (value === BigInt.asIntN(32, value) ? INT : integerHolding(value, value, ['int', 'long']));
    const constant = constantOf(type, value, at);
    if (base && integerValue(constant) !== value) context.diagnostics.error(at, `${value} does not fit ${quote(base)}`);
    attempt(() => bind(context, name, at, { kind: 'constant', value: constant }));
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
    next = value + 1n;
  }
  const isPacked = findAttribute(node.attributes, 'packed');
  const type = base ?? integerHolding(lowest, highest, isPacked ? ['char', 'short', 'int', 'long'] : ['int', 'long']);
  if (tag) context.scope.tags.set(tag.name, { kind: 'enum', type, defined: true, at: tag.at });
  return type;
}
