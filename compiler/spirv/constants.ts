// Constants. `OpSpecConstantOp` is translated as the instruction that it names, and the IR
// that this gives is evaluated, so there is no second definition of any operation.
import { SAMPLER } from '../../runtime/format/image.ts';
import { type Builder, newFunction } from '../ir/builder.ts';
import { boolean, constant, int32, integer, zero } from '../ir/constants.ts';
import { evaluate } from '../ir/evaluate.ts';
import { type Constant, type IrVariable, type Value, isInstruction } from '../ir/nodes.ts';
import { VOID, scalarOf } from '../ir/types.ts';
import type { Instruction } from './binary.ts';
import { OPCODES } from './enumerants.ts';
import { translateInstruction } from './instructions/index.ts';
import { type Known, type Module, alignmentFor, integerOf, knownWithId, typeWithId } from './module.ts';
import { decorationOf, define } from './outline.ts';
import { invalid, notDefined, unsupported } from './refusal.ts';
import { CheckedBuilder, type Operand, type Scope, Site } from './site.ts';
import { type Type, expectData, expectKind, irType, isAggregate, isAlike, partCount, partOf, sizeOf } from './types.ts';

/** Gives the bits that a specialisation constant has been given, if any. */
export type Specialize = (specId: number, type: Type) => bigint | undefined;

/** The most parts that a constant may be unfolded into, to change one. */
const MAX_UNFOLDED = 2 ** 20;

/** In SPIR-V's order. */
const SAMPLER_OPERANDS = [SAMPLER.addressing, SAMPLER.normalized, SAMPLER.filter].map((bits) => Object.values(bits));

export function declareConstant(module: Module, instruction: Instruction, specialize: Specialize): void {
  const type = expectData(typeWithId(module, instruction.word(0)));
  const id = instruction.word(1);
  let known = readConstant(module, instruction, type);
  if (known.kind === 'constant' && known.value.type !== irType(type)) invalid('a constant is not of its type');
  const specId = decorationOf(module.outline, id, 'SpecId');
  if (specId !== undefined && /^SpecConstant(True|False)?$/.test(instruction.name)) {
    const bits = specialize(specId, type);
    if (bits !== undefined) known = { kind: 'constant', type, value: integer(irType(type), bits) };
  }
  define(module.known, id, known);
}

export function nullOf(type: Type): Known {
  return isAggregate(type)
    ? { kind: 'aggregate', type, parts: [] }
    : { kind: 'constant', type, value: zero(irType(type)) };
}

function readConstant(module: Module, instruction: Instruction, type: Type): Known {
  const plain = (value: Constant): Known =>
    isAggregate(type) ? invalid('a constant is not of its type') : { kind: 'constant', type, value };
  switch (instruction.name.replace(/^Spec/, '')) {
    case 'Undef':
    case 'ConstantNull':
      return nullOf(type);
    case 'ConstantTrue':
    case 'ConstantFalse':
      return plain(boolean(instruction.name.endsWith('True')));
    case 'Constant': {
      const scalar = scalarOf(irType(expectKind(type, 'number')));
      return plain(integer(scalar, instruction.number(2, scalar.bits)));
    }
    case 'ConstantSampler': {
      const bits = SAMPLER_OPERANDS.map(
        (values, index) => values[instruction.word(2 + index)] ?? invalid('the sampler has an unknown mode'),
      );
      return plain(int32(bits.reduce<number>((all, each) => all | each, 0)));
    }
    case 'ConstantComposite':
      return compose(
        type,
        instruction.wordsFrom(2).map((id) => knownWithId(module, id)),
      );
    case 'ConstantOp':
      return compute(module, instruction, type);
    default:
      return unsupported('this instruction, outside a function,');
  }
}

function compose(type: Type, parts: readonly Known[]): Known {
  const fits =
    parts.length === partCount(type) && parts.every((part, index) => isAlike(part.type, partOf(type, index).type));
  if (!fits || (parts.length === 0 && !isAggregate(type))) invalid('the constituents do not make up the composite');
  if (isAggregate(type)) return { kind: 'aggregate', type, parts };
  const lanes = parts.map((part) =>
    part.kind === 'constant' ? part.value.lanes[0] : unsupported('an address in a constant vector'),
  );
  return { kind: 'constant', type, value: constant(irType(type), lanes) };
}

function extract(whole: Known, index: number): Known {
  const { type } = partOf(whole.type, index);
  if (whole.kind === 'constant')
    return { kind: 'constant', type, value: integer(irType(type), whole.value.lanes[index]) };
  return (whole.kind === 'aggregate' && whole.parts[index]) || nullOf(type);
}

function insert(whole: Known, part: Known, [index, ...rest]: readonly number[]): Known {
  if (index === undefined) return part;
  const length = partCount(whole.type);
  if (length > MAX_UNFOLDED) unsupported(`changing a constant of ${length} elements`);
  const changed = insert(extract(whole, index), part, rest);
  return compose(
    whole.type,
    Array.from({ length }, (_, at) => (at === index ? changed : extract(whole, at))),
  );
}

function compute(module: Module, instruction: Instruction, type: Type): Known {
  const name = OPCODES.get(instruction.word(2)) ?? unsupported(`the operation ${instruction.word(2)}`);
  const known = (index: number): Known => knownWithId(module, instruction.word(index));
  const checked = (result: Known): Known =>
    isAlike(result.type, type) ? result : invalid('a constant is not of its type');
  if (name === 'CompositeExtract') return checked(instruction.wordsFrom(4).reduce(extract, known(3)));
  if (name === 'CompositeInsert') return checked(insert(known(4), known(3), instruction.wordsFrom(5)));
  if (name === 'Select' && isAggregate(type)) return checked(known(integerOf(module, instruction.word(3)) ? 4 : 5));

  const builder = new CheckedBuilder(newFunction('', [], VOID));
  const scope: Scope = { module, builder, operand: (id) => materialize(module, builder, id) };
  const result = isAggregate(type) ? undefined : translateInstruction(name, new Site(scope, instruction, 3));
  const value = result && fold(result.value);
  if (!value) return unsupported(`Op${name} on these constants`);
  return value.kind === 'address' ? { type, ...value } : { kind: 'constant', type, value };
}

type Folded = Constant | { readonly kind: 'address'; readonly symbol: string; readonly offset: number };

/** An address keeps its meaning when a number is added to it, and when it is widened or narrowed to a word. */
function fold(root: Value): Folded | undefined {
  if (!isInstruction(root)) return root.kind === 'constant' ? root : undefined;
  if (root.kind === 'address') return { kind: 'address', symbol: root.symbol, offset: 0 };
  const operands = root.operands.map(fold);
  const constants = operands.filter((operand) => operand?.kind === 'constant');
  if (constants.length === operands.length) return evaluate(root, root.type, constants);
  const address = operands.find((operand) => operand?.kind === 'address');
  if (root.kind === 'convert') return !root.type.isFloat && root.type.bits >= 32 ? address : undefined;
  if (root.kind !== 'binary' || !address || constants.length !== 1) return undefined;
  const sign = root.op === 'add' ? 1 : root.op === 'sub' && address === operands[0] ? -1 : 0;
  const distance = Number(BigInt.asIntN(32, constants[0].lanes[0]));
  return sign === 0 ? undefined : { ...address, offset: (address.offset + sign * distance) | 0 };
}

/** A constant as an operand of an instruction. */
export function materialize(module: Module, builder: Builder, id: number): Operand {
  const known = module.known.get(id) ?? notDefined(id, 'a value here');
  const { type } = known;
  if (known.kind === 'constant') return { type, value: known.value };
  if (known.kind === 'address') {
    return {
      type,
      value: builder.resize(builder.offset(builder.address(known.symbol), known.offset), irType(type), false),
    };
  }
  const name = `constant.${id}`;
  const { variables } = module.output;
  if (!variables.has(name)) {
    const alignment = alignmentFor(module, id, type);
    variables.set(name, {
      name,
      space: 'constant',
      size: sizeOf(type),
      alignment,
      ...contentsOf(known),
      internal: true,
    });
  }
  return { type, value: builder.address(name), space: 'constant' };
}

export function contentsOf(whole: Known): Pick<IrVariable, 'bytes' | 'relocations'> {
  const bytes = new Uint8Array(whole.kind === 'aggregate' && whole.parts.length === 0 ? 0 : sizeOf(whole.type));
  const relocations: { offset: number; symbol: string }[] = [];
  let end = 0;
  const put = (offset: number, bits: bigint): void => {
    for (; bits > 0n; bits >>= 8n, end = offset) bytes[offset++] = Number(bits & 0xffn);
  };
  const place = (known: Known, offset: number): void => {
    if (known.kind === 'constant') {
      const laneBytes = Math.ceil(known.value.type.bits / 8);
      known.value.lanes.forEach((lane, index) => put(offset + index * laneBytes, lane));
    } else if (known.kind === 'address') {
      relocations.push({ offset, symbol: known.symbol });
      put(offset, BigInt(known.offset >>> 0));
      end = offset + 4;
    } else if (sizeOf(known.type) > 0) {
      known.parts.forEach((part, index) => place(part, offset + partOf(known.type, index).offset));
    }
  };
  place(whole, 0);
  return { bytes: bytes.slice(0, end), relocations };
}
