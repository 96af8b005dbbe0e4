// The words that open a declaration: its base type and qualifiers, and how it is stored.
import type { Space } from '../../ir/opcodes.ts';
import type * as Syntax from '../../parse/syntax.ts';
import { type Context, abandon, fail, requireVersion2 } from '../context.ts';
import { typeOfOperand } from '../expressions/queries.ts';
import { PREDECLARED_TYPES } from '../predeclared.ts';
import { innermost, isComplete, isScalar, quote, spell } from '../relations.ts';
import { type Declared, lookUp } from '../scope.ts';
import { type Type, VOID, numberType, withAlias } from '../types.ts';
import { screenAttributes } from './attributes.ts';
import { resolveTypeName } from './declarators.ts';
import { enumType, recordType } from './tags.ts';

export interface Specified {
  readonly base: Declared;
  readonly storage: 'typedef' | 'extern' | 'static' | undefined;
  readonly isInline: boolean;
  readonly isKernel: boolean;
  readonly syntax: Syntax.Specifiers;
}

type Word = Syntax.Modifiers['words'][number];

/** By the keywords in alphabetical order, without `signed` and `unsigned`. */
const INTEGERS: ReadonlyMap<string, 'char' | 'short' | 'int' | 'long'> = new Map([
  ['char', 'char'],
  ['short', 'short'],
  ['int short', 'short'],
  ['', 'int'],
  ['int', 'int'],
  ['long', 'long'],
  ['int long', 'long'],
  ['long long', 'long'],
  ['int long long', 'long'],
] as const);

function keywordType(context: Context, { words, at }: Syntax.TypeSpecifier & { kind: 'keywords' }): Type {
  const [only] = words;
  if (words.length === 1 && only !== 'signed' && only !== 'unsigned') return only === 'void' ? VOID : numberType(only);
  const rest = words.filter((word) => word !== 'signed' && word !== 'unsigned').sort();
  const key = rest.join(' ');
  const integer = words.length - rest.length <= 1 ? INTEGERS.get(key) : undefined;
  if (!integer) fail(context, at, `'${words.join(' ')}' is not a type of OpenCL C`);
  const type = numberType(words.includes('unsigned') ? `u${integer}` : integer);
  if (!key.endsWith('long long')) return type;
  context.diagnostics.warning(at, "'long long' is reserved in OpenCL C; here it has 64 bits, as 'long' does");
  return withAlias(type);
}

function namedType(context: Context, { name, at }: Syntax.Name): Declared {
  const binding = lookUp(context.scope, name);
  if (binding?.kind === 'typedef') return { ...binding.declared, spelling: name };
  if (binding?.kind === 'broken') abandon();
  const { type, later } = PREDECLARED_TYPES.get(name) ?? fail(context, at, `unknown type name '${name}'`);
  if (later) requireVersion2(context, at, `the type '${name}'`, later.feature);
  return { type, spelling: name };
}

function plain(type: Type): Declared {
  // The host knows no `long long`.
  return { type, spelling: spell(type.kind === 'number' ? numberType(type.scalar, type.lanes) : type) };
}

function atomicOf(context: Context, { type }: Declared, { at }: Syntax.Node): Type {
  requireVersion2(context, at, "'_Atomic'");
  if (!isScalar(type) || type.laneBytes < 4) fail(context, at, `there is no atomic form of ${quote(type)}`);
  return { kind: 'atomic', value: type };
}

function baseType(context: Context, node: Syntax.TypeSpecifier, standsAlone: boolean): Declared {
  switch (node.kind) {
    case 'keywords':
      return plain(keywordType(context, node));
    case 'name':
      return namedType(context, node);
    case 'struct':
    case 'union':
      return plain(recordType(context, node, standsAlone));
    case 'enum':
      return { type: enumType(context, node), spelling: `enum ${node.tag?.name ?? ''}`.trim() };
    case 'typeof':
      return typeOfOperand(context, node.operand);
    case 'inferred':
      return fail(context, node.at, "'__auto_type' is for one plain variable that is initialized by an expression");
    case 'atomic':
      return plain(atomicOf(context, resolveTypeName(context, node.type), node));
  }
}

function inSpace(context: Context, declared: Declared, space: Space, { at }: Word): Declared {
  if (space === 'generic') {
    requireVersion2(context, at, 'the generic address space', '__opencl_c_generic_address_space');
  }
  if (declared.space && declared.space !== space) {
    fail(context, at, `multiple address spaces are given: '${declared.space}' and '${space}'`);
  }
  return { ...declared, space };
}

const ACCESSES = ['read_only', 'write_only', 'read_write'] as const;

function withAccess(context: Context, declared: Declared, words: readonly Word[]): Declared {
  const pipe = words.find(({ word }) => word === 'pipe');
  const given = words.filter(({ word }) => ACCESSES.some((access) => access === word));
  if (!pipe && given.length === 0) return declared;
  const { word, at } = given[0] ?? pipe;
  const access = ACCESSES.find((known) => known === word) ?? 'read_only';
  const rival = given.find((other) => other.word !== access);
  if (rival) fail(context, rival.at, `multiple access qualifiers are given: '${access}' and '${rival.word}'`);
  const { type } = declared;
  if (pipe) {
    requireVersion2(context, pipe.at, 'a pipe', '__opencl_c_pipes');
    if (access === 'read_write') fail(context, at, "a pipe cannot be 'read_write'");
    if (!isComplete(type)) fail(context, pipe.at, `a pipe cannot hold ${quote(type)}`);
    return { ...declared, type: { kind: 'pipe', element: type, access } };
  }
  if (type.kind !== 'image' && type.kind !== 'pipe') fail(context, at, `'${access}' applies only to images and pipes`);
  if (access === 'read_write') requireVersion2(context, at, "a 'read_write' image", '__opencl_c_read_write_images');
  return { ...declared, type: { ...type, access } };
}

/** Applies the qualifiers among the words, and passes over the rest. */
export function qualify(context: Context, unqualified: Declared, words: readonly Word[]): Declared {
  let declared = unqualified;
  for (const node of words) {
    const { word, at } = node;
    switch (word) {
      case 'restrict':
        if (innermost(declared.type).kind !== 'pointer') fail(context, at, "'restrict' applies only to pointers");
        declared = { ...declared, restrict: true };
        break;
      case 'const':
      case 'volatile':
        declared = { ...declared, [word]: true };
        break;
      case '_Atomic':
        declared = { ...declared, type: atomicOf(context, declared, node) };
        break;
      case 'global':
      case 'local':
      case 'constant':
      case 'private':
      case 'generic':
        declared = inSpace(context, declared, word, node);
        break;
      default:
    }
  }
  return withAccess(context, declared, words);
}

/** `standsAlone` says that there is no declarator, so that `struct s;` declares a new tag. */
export function resolveSpecifiers(context: Context, syntax: Syntax.Specifiers, standsAlone = false): Specified {
  const base = qualify(context, baseType(context, syntax.type, standsAlone), syntax.words);
  screenAttributes(context, syntax.attributes);
  let storage: Specified['storage'];
  for (const { word, at } of syntax.words) {
    if (word === 'auto' || word === 'register') {
      context.diagnostics.error(at, `OpenCL C does not support the '${word}' storage class`);
    }
    if (word !== 'typedef' && word !== 'extern' && word !== 'static') continue;
    if (storage && storage !== word) fail(context, at, `'${word}' cannot be combined with '${storage}'`);
    if (word !== 'typedef' && context.options.version < 120) {
      context.diagnostics.error(at, `'${word}' needs -cl-std=CL1.2 or later`);
    }
    storage = word;
  }
  const has = (wanted: Syntax.Modifier): boolean => syntax.words.some(({ word }) => word === wanted);
  return { base, storage, isInline: has('inline'), isKernel: has('kernel'), syntax };
}

/** The specifiers of a parameter, a member or a type name, which say nothing about storage. */
export function resolveQualifiedType(context: Context, syntax: Syntax.Specifiers): Declared {
  const { base, storage, isInline, isKernel } = resolveSpecifiers(context, syntax);
  const stray = storage ?? (isInline ? 'inline' : isKernel ? 'kernel' : undefined);
  if (stray) fail(context, syntax.at, `'${stray}' is not allowed here`);
  return base;
}
