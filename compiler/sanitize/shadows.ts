// The shadow of an address says which object it was derived from. It is a vector: the object's name among the texts,
// its base, its size and its flags, and then the name, base and size of the array in a struct to which it is held, or
// zeros. The optimiser takes the vector apart, and folds the checks of what is constant.
import {
  BOUNDS_WORDS,
  MAY_READ,
  MAY_WRITE,
  RESERVED_LOW_BYTES,
  alignUp,
  argumentLayout,
  dataSize,
} from '../../runtime/format/launch.ts';
import type { Parameter } from '../../runtime/format/manifest.ts';
import type { Builder } from '../ir/builder.ts';
import { constant, int32, zero } from '../ir/constants.ts';
import { type InstructionOf, type IrVariable, type Value, parametersOf } from '../ir/nodes.ts';
import { I32, typeOf } from '../ir/types.ts';
import type { Texts } from './texts.ts';

export const SHADOW = typeOf('i32', 8);
const NO_MEMBER = zero(typeOf('i32', 4));

/** Other work-items may write the object, so its accesses can race. */
export const IS_SHARED = 4;
/** The bounds are an object's own. Without this they are `ANYWHERE`, or empty for a null argument. */
export const IS_KNOWN = 8;

const MAY_ACCESS = MAY_READ | MAY_WRITE;

/** All addresses but those near null, on either side. */
const ANYWHERE = { base: RESERVED_LOW_BYTES, size: 2 ** 32 - 2 * RESERVED_LOW_BYTES };

function unbounded(flags: number): Value {
  return constant(SHADOW, [0, ANYWHERE.base, ANYWHERE.size, flags, 0, 0, 0, 0].map(BigInt));
}

/** Of what built-ins keep for themselves, and of what is no address. */
export const TRUSTED = unbounded(MAY_ACCESS);
/** Of an address whose origin is lost. */
export const UNKNOWN = unbounded(MAY_ACCESS | IS_SHARED);

export const flagsOf = (builder: Builder, shadow: Value): Value => builder.extract(shadow, 3);

/** `first` is the lane at which the bounds of the object or of the member start. */
function contains(builder: Builder, shadow: Value, first: 0 | 4, address: Value): Value {
  const offset = builder.binary('sub', address, builder.extract(shadow, first + 1));
  return builder.compare('ult', offset, builder.extract(shadow, first + 2));
}

/** For an address that may have been led to another object. */
export function unlessOutside(builder: Builder, shadow: Value, address: Value): Value {
  return builder.select(contains(builder, shadow, 0, address), shadow, UNKNOWN);
}

/** Without a label, the address is held to no member. One that has left a member already stays held to that. */
export function shadowOfMember(builder: Builder, shadow: Value, note: InstructionOf<'note'>, texts: Texts): Value {
  const { label, size, operands } = note;
  const object = builder.shuffle([shadow], [0, 1, 2, 3]);
  if (!label) return builder.join([object, NO_MEMBER]);
  const name = texts.object(`member '${label.name}'`, label.elementBytes);
  const isFirst = builder.compare('eq', builder.extract(shadow, 4), int32(0));
  const isInside = builder.binary('or', isFirst, contains(builder, shadow, 4, operands[0]));
  return builder.select(isInside, builder.join([object, name, operands[0], int32(size), int32(0)]), shadow);
}

export function shadowOfSlot(builder: Builder, slot: InstructionOf<'slot'>, texts: Texts): Value {
  const { size, label } = slot;
  const object = texts.object(label ? `private '${label.name}'` : 'a private object', label?.elementBytes);
  return builder.join([object, slot, int32(size), int32(IS_KNOWN | MAY_ACCESS), NO_MEMBER]);
}

export function shadowOfVariable(builder: Builder, address: Value, variable: IrVariable, texts: Texts): Value {
  const { space, size, label } = variable;
  const object = texts.object(`${space} '${label?.name ?? variable.name}'`, label?.elementBytes);
  const flags = space === 'constant' ? MAY_READ : MAY_ACCESS | IS_SHARED;
  return builder.join([object, address, int32(size), int32(IS_KNOWN | flags), NO_MEMBER]);
}

interface Bounds {
  readonly parameter: Parameter & { kind: 'global' | 'constant' | 'local' };
  readonly address: Value;
  readonly base: Value;
  readonly size: Value;
  readonly access: Value;
}

/** The shadows of a kernel's arguments, from the bounds that the runtime puts in the launch block. */
export function shadowsOfArguments(builder: Builder, parameters: readonly Parameter[], texts: Texts): Value[] {
  const values = parametersOf(builder.fn);
  const start = alignUp(argumentLayout(parameters).size, 4);
  const bounds = parameters.map((parameter, index): Bounds | undefined => {
    if (parameter.kind !== 'global' && parameter.kind !== 'constant' && parameter.kind !== 'local') return undefined;
    const [size, access, position] = [0, 1, 2].map((word) =>
      builder.load(I32, 'constant', builder.offset(builder.base('launch'), start + 4 * (BOUNDS_WORDS * index + word))),
    );
    return { parameter, address: values[index], base: builder.binary('sub', values[index], position), size, access };
  });
  const written = bounds.flatMap((each) => (each && isWritable(each.parameter) ? each : []));

  return parameters.map((parameter, index) => {
    const own = bounds[index];
    if (own) return shadowOfPointer(builder, own, written, texts);
    if (parameter.kind !== 'value') return TRUSTED;
    if (parameter.type.kind === 'number') return UNKNOWN;
    const size = dataSize(parameter.type);
    const object = texts.object(describeArgument(parameter));
    return builder.join([object, values[index], int32(size), int32(IS_KNOWN | MAY_READ), NO_MEMBER]);
  });
}

/** Those of blocks have no names, nor do those of some SPIR-V. */
function describeArgument({ name }: Parameter): string {
  return name ? `argument '${name}'` : 'argument';
}

function isWritable({ kind, qualifiers }: Parameter): boolean {
  return kind !== 'constant' && !qualifiers.includes('const');
}

function shadowOfPointer(builder: Builder, own: Bounds, written: readonly Bounds[], texts: Texts): Value {
  const { parameter, address, base, size, access } = own;
  const { kind, pointee } = parameter;
  const object = texts.object(`${kind} ${describeArgument(parameter)}`, pointee && dataSize(pointee));
  const startsIn = (one: Bounds, other: Bounds): Value =>
    builder.compare('ult', builder.binary('sub', one.base, other.base), other.size);
  // An input can race only if the same memory is also given as an output.
  const sharing = isWritable(parameter)
    ? int32(IS_SHARED)
    : written.reduce<Value>((before, other) => {
        const overlaps = builder.binary('or', startsIn(own, other), startsIn(other, own));
        return builder.select(overlaps, int32(IS_SHARED), before);
      }, int32(0));
  const allowed = kind === 'constant' ? builder.binary('and', access, int32(MAY_READ)) : access;
  const flags = builder.binary('or', builder.binary('or', allowed, sharing), int32(IS_KNOWN));

  const isGiven = builder.compare('ne', access, int32(0));
  const reach = builder.select(builder.compare('eq', address, int32(0)), int32(0), int32(ANYWHERE.size));
  return builder.join([
    object,
    builder.select(isGiven, base, int32(ANYWHERE.base)),
    builder.select(isGiven, size, reach),
    builder.select(isGiven, flags, int32(MAY_ACCESS | IS_SHARED)),
    NO_MEMBER,
  ]);
}
