// Conversions of numbers and pointers. One that saturates or names its rounding is a `convert_` of the library.
import { int32 } from '../../ir/constants.ts';
import type { Value } from '../../ir/nodes.ts';
import { I32, integerType } from '../../ir/types.ts';
import { convert } from '../../lower/numbers.ts';
import { ROUNDING_SUFFIXES } from '../enumerants.ts';
import { callLibrary, laneSuffix } from '../library.ts';
import { decorationOf, isDecorated } from '../outline.ts';
import { invalid } from '../refusal.ts';
import { type Handlers, type Operand, type Site, handlersFor } from '../site.ts';
import { expectKind, isAggregate, spaceOf, withSign } from '../types.ts';

type Family = 'signed' | 'unsigned' | 'float';

const NUMERIC: Record<string, readonly [from: Family, to: Family, saturates?: true]> = {
  ConvertFToU: ['float', 'unsigned'],
  ConvertFToS: ['float', 'signed'],
  ConvertSToF: ['signed', 'float'],
  ConvertUToF: ['unsigned', 'float'],
  UConvert: ['unsigned', 'unsigned'],
  SConvert: ['signed', 'signed'],
  FConvert: ['float', 'float'],
  SatConvertSToU: ['signed', 'unsigned', true],
  SatConvertUToS: ['unsigned', 'signed', true],
};

/** The bits of SPIR-V's memory semantics for local and global memory are those of OpenCL's flags, moved up. */
const SEMANTICS_SHIFT = 8;

export function roundingSuffix(mode: number): string {
  return ROUNDING_SUFFIXES[mode] ?? invalid(`${mode} is not a rounding mode`);
}

function convertNumber(site: Site, [fromFamily, toFamily, saturates]: (typeof NUMERIC)[string]): Value {
  const { outline } = site.module;
  const operand = site.operand(0);
  const from = withSign(operand.type, fromFamily === 'signed');
  const to = withSign(site.type, toFamily === 'signed');
  if (from.family !== fromFamily || to.family !== toFamily || from.lanes !== to.lanes || to.scalar === 'bool') {
    invalid('the conversion is not one between these types');
  }
  const mode = decorationOf(outline, site.id, 'FPRoundingMode');
  const isSaturated = toFamily !== 'float' && (saturates || isDecorated(outline, site.id, 'SaturatedConversion'));
  if (!isSaturated && mode === undefined) return convert(site.builder, from, to, operand.value);
  const suffix = (isSaturated ? '_sat' : '') + (mode === undefined ? '' : roundingSuffix(mode));
  return callLibrary(
    site,
    `convert_${to.scalar}${laneSuffix(site.type)}${suffix}`,
    [operand],
    fromFamily !== 'unsigned',
  );
}

/** To LLVM a handle is a pointer, so its translator casts those too. */
function castPointer(site: Site): Operand {
  const { type, value, object } = site.operand(0);
  if (type.kind === 'handle') return { type: site.type, value };
  return { type: site.type, value, object: object ?? expectKind(type, 'pointer').target };
}

/** A pointer or a handle has as many bits as the module says, and a vector of Booleans one for each lane. */
function reinterpret(site: Site): Value {
  const { builder, irType, type: to } = site;
  const { type: from, value } = site.operand(0);
  const address = integerType(site.module.outline.addressBits);
  if (isAggregate(from) || isAggregate(to)) invalid('an array or a struct cannot be reinterpreted');
  if (value.type.bits === 1 && value.type !== irType)
    return builder.resize(builder.reduce('bitmask', value), irType, false);
  const bits = from.kind === 'number' ? value : builder.resize(value, address, false);
  if (to.kind !== 'number') return builder.resize(builder.bitcast(bits, address), I32, false);
  return builder.bitcast(bits, irType);
}

export const CONVERSIONS: Handlers = {
  ...handlersFor(NUMERIC, convertNumber),
  ConvertPtrToU: (site) => site.builder.resize(site.builder.note('exposed', [site.value(0)]), site.irType, false),
  ConvertUToPtr: (site) => site.builder.resize(site.value(0), site.irType, false),
  PtrCastToGeneric: castPointer,
  GenericCastToPtr: castPointer,
  GenericCastToPtrExplicit: (site) => callLibrary(site, `to_${spaceOf(site.literal(1))}`, [site.operand(0)]),
  GenericPtrMemSemantics: (site) =>
    site.builder.binary('shl', callLibrary(site, 'get_fence', site.operands()), int32(SEMANTICS_SHIFT)),
  Bitcast: (site) =>
    site.type.kind === 'pointer' && site.operand(0).type.kind === 'pointer' ? castPointer(site) : reinterpret(site),
};
