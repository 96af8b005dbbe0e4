// What the runtime is told about an entry point. SPIR-V keeps little of a kernel's declaration: LLVM's translator can
// add the parameters' types and qualifiers as strings, and then those are used.
import { MAX_GROUP_SIZE, SCALAR_BYTES, SUB_GROUP_SIZES, subGroupSizeOf } from '../../runtime/format/launch.ts';
import type {
  DataType,
  KernelSignature,
  Parameter,
  ParameterKind,
  Qualifier,
  ScalarName,
} from '../../runtime/format/manifest.ts';
import { dataType, isDescribable } from '../check/declarations/kernels.ts';
import { subGroupsOf } from '../options/index.ts';
import type { Instruction } from './binary.ts';
import { type Module, hasUniformGroups, integerOf, typeWithId } from './module.ts';
import { type FunctionOutline, hasAttribute, isDecorated } from './outline.ts';
import { invalid, unsupported } from './refusal.ts';
import { type Type, sizeOf } from './types.ts';

const MODES = {
  localSize: 17,
  localSizeHint: 18,
  vectorHint: 30,
  initializer: 33,
  finalizer: 34,
  subGroupSize: 35,
  subGroupCount: 36,
  subGroupCountId: 37,
  localSizeId: 38,
  localSizeHintId: 39,
};
/** These make no attribute. Nothing is ever contracted, so `ContractionOff` (31) always holds. */
const OTHER_MODES = [31, MODES.subGroupCount, MODES.subGroupCountId, MODES.initializer, MODES.finalizer];
const HINT_SCALARS = ['char', 'short', 'int', 'long', 'half', 'float', 'double'];

/** LLVM's translator makes each entry point a function that only passes its parameters on. Gives the one that works. */
export function bodyOf({ outline }: Module, entry: FunctionOutline): FunctionOutline {
  const instructions = [...entry.blocks.values()].flat().filter(({ name }) => !name.endsWith('Line'));
  const [call, end] = instructions;
  if (instructions.length !== 2 || call.name !== 'FunctionCall' || end.name !== 'Return') return entry;
  const callee = outline.functions.get(call.words[2]);
  const isForwarded = call.wordsFrom(3).join() === entry.parameters.map(({ words }) => words[1]).join();
  return isForwarded && callee?.blocks.size && callee.header.words[3] === entry.header.words[3] ? callee : entry;
}

/** LLVM's translator makes an entry point of each enqueued block too, which the host could not give its captures. */
export function isBlock(module: Module, entry: FunctionOutline): boolean {
  const first = module.types.get(entry.parameters.at(0)?.words[0] ?? 0);
  return first?.kind === 'pointer' && first.space === 'generic';
}

/** Whether the kernel constructs or destroys program-scope objects. */
export function runsImplicitly({ outline }: Module, entry: FunctionOutline): boolean {
  const modes = outline.executionModes.get(entry.id) ?? [];
  return modes.some(({ words }) => words[1] === MODES.initializer || words[1] === MODES.finalizer);
}

export function kernelSignature(module: Module, name: string, entry: FunctionOutline): KernelSignature {
  const { outline } = module;
  const body = bodyOf(module, entry);
  const [spellings, qualifierLists] = ['type', 'type_qual'].map((subject) => {
    const prefix = `kernel_arg_${subject}.${name}.`;
    const list = [...outline.strings.values()]
      .find((text) => text.startsWith(prefix))
      ?.slice(prefix.length)
      .split(',');
    // The name of a template may hold commas of its own.
    return list?.length === entry.parameters.length + 1 ? list : [];
  });
  const parameters = entry.parameters.map((instruction, index) =>
    instruction.blaming(() => {
      const ids = [instruction.word(1), body.parameters[index]?.words[1]];
      const type = typeWithId(module, instruction.word(0));
      const parameterName = ids.map((id) => outline.names.get(id)).find(Boolean) ?? `argument${index}`;
      return {
        ...describeParameter(module, ids, type, spellings.at(index), qualifierLists.at(index)),
        name: parameterName,
      };
    }),
  );
  const attributes = new Map(
    (outline.executionModes.get(entry.id) ?? []).flatMap((mode) => mode.blaming(() => attributeOf(module, mode))),
  );
  const size = attributes.get('reqd_work_group_size')?.map(Number);
  return {
    name,
    parameters,
    ...(size && { requiredGroupSize: [size[0], size[1], size[2]] }),
    ...subGroupModes(module, entry, attributes.get('intel_reqd_sub_group_size')?.map(Number)[0], size),
    attributes: [...attributes].map(([attribute, given]) => `${attribute}(${given.join()})`).join(' '),
    uniformGroups: hasUniformGroups(module),
  };
}

/** Where the sizes of a group and of its sub-groups are open, those that give the required count are taken. */
function subGroupModes(
  module: Module,
  entry: FunctionOutline,
  requiredSize: number | undefined,
  groupSize: readonly number[] | undefined,
): Pick<KernelSignature, 'subGroupSize' | 'lockStep' | 'subGroupCount'> {
  const given = subGroupsOf(module.options, requiredSize);
  const modes = module.outline.executionModes.get(entry.id) ?? [];
  const mode = modes.find(({ words }) => words[1] === MODES.subGroupCount || words[1] === MODES.subGroupCountId);
  if (!mode) return given;
  return mode.blaming(() => {
    const subGroupCount = numberAt(module, mode, 2);
    const items = groupSize?.reduce((product, size) => product * size);
    const fits = (size: number): boolean =>
      items ? Math.ceil(items / size) === subGroupCount : subGroupCount > 0 && subGroupCount * size <= MAX_GROUP_SIZE;
    const subGroupSize = (given.subGroupSize ? [given.subGroupSize] : SUB_GROUP_SIZES).find(fits);
    if (!subGroupSize)
      unsupported(`a work-group of ${subGroupCount} sub-groups, with the sizes that this kernel can have,`);
    return { ...given, ...(subGroupSize !== subGroupSizeOf(given) && { subGroupSize }), subGroupCount };
  });
}

function numberAt(module: Module, mode: Instruction, index: number): number {
  return mode.name === 'ExecutionModeId' ? Number(integerOf(module, mode.word(index))) : mode.word(index);
}

function attributeOf(module: Module, mode: Instruction): [string, (number | string)[]][] {
  const sizes = (): number[] =>
    [2, 3, 4].map((index) => {
      const size = numberAt(module, mode, index);
      return size > 0 && size < 2 ** 31 ? size : invalid(`${size} is not the size of a work-group`);
    });
  switch (mode.word(1)) {
    case MODES.localSize:
    case MODES.localSizeId:
      return [['reqd_work_group_size', sizes()]];
    case MODES.localSizeHint:
    case MODES.localSizeHintId:
      return [['work_group_size_hint', sizes()]];
    case MODES.vectorHint: {
      const [scalar, lanes] = [HINT_SCALARS[mode.word(2) & 0xffff], mode.word(2) >>> 16];
      return scalar ? [['vec_type_hint', [scalar + (lanes > 1 ? lanes : '')]]] : [];
    }
    case MODES.subGroupSize:
      if (SUB_GROUP_SIZES.includes(mode.word(2))) return [['intel_reqd_sub_group_size', [mode.word(2)]]];
      return unsupported(`the sub-group size ${mode.word(2)}, which is not one of ${SUB_GROUP_SIZES.join(', ')},`);
    default:
      return OTHER_MODES.includes(mode.word(1)) ? [] : unsupported(`the execution mode ${mode.word(1)}`);
  }
}

function isScalarName(name: string): name is ScalarName {
  return Object.hasOwn(SCALAR_BYTES, name);
}

/** Only the spelling can tell that an integer is unsigned. */
function dataOf(type: Type, spelling = ''): DataType | undefined {
  if (sizeOf(type) === 0 || !isDescribable(type.stored)) return undefined;
  const data = dataType(type.stored);
  const spelt = /^[a-z]*/.exec(spelling)?.[0] ?? '';
  if (data.kind !== 'number' || type.kind !== 'number' || type.stored.family !== 'signed' || spelt === data.scalar)
    return data;
  return spelt === `u${data.scalar}` && isScalarName(spelt) ? { ...data, scalar: spelt } : { ...data, signless: true };
}

function nameOf(data: DataType | undefined): string {
  if (!data) return 'void';
  if (data.kind === 'number') return data.scalar + (data.lanes > 1 ? data.lanes : '');
  return data.kind === 'array' ? `${nameOf(data.element)}[${data.length}]` : data.name || data.kind;
}

function kindOf(type: Type, spelling: string | undefined): ParameterKind & { readonly typeName: string } {
  if (type.kind === 'image')
    return { kind: 'image', shape: type.shape, access: type.access, typeName: `image${type.shape}_t` };
  if (type.kind === 'pipe') return { kind: 'pipe', access: type.access, typeName: 'pipe' };
  if (type.kind === 'handle' && type.name === 'queue_t') return { kind: 'queue', typeName: type.name };
  if (type.kind === 'handle' && type.name === 'sampler_t') return { kind: 'sampler', typeName: type.name };
  if (type.kind === 'pointer' && type.space !== 'private' && type.space !== 'generic') {
    const pointee = spelling === 'void*' ? undefined : dataOf(type.target, spelling);
    return { kind: type.space, ...(pointee && { pointee }), typeName: `${nameOf(pointee)}*` };
  }
  const isValue = type.kind === 'struct' || (type.kind === 'number' && type.stored.scalar !== 'bool');
  const data = (isValue && dataOf(type, spelling)) || invalid('a kernel cannot have a parameter of this type');
  return { kind: 'value', type: data, typeName: nameOf(data) };
}

function describeParameter(
  { outline }: Module,
  ids: readonly number[],
  type: Type,
  spelling: string | undefined,
  spelledQualifiers = '',
): ParameterKind & Pick<Parameter, 'typeName' | 'qualifiers'> {
  const has = (attribute: Parameters<typeof hasAttribute>[2]): boolean =>
    ids.some((id) => hasAttribute(outline, id, attribute));
  const is = (decoration: string): boolean => ids.some((id) => isDecorated(outline, id, decoration));
  const isByValue =
    type.kind === 'pointer' && type.space === 'private' && type.target.kind === 'struct' && has('ByVal');
  const kind = kindOf(isByValue ? type.target : type, spelling);
  const implied: Record<Qualifier, boolean> = {
    const: kind.kind === 'constant' || has('NoWrite') || has('NoReadWrite'),
    restrict: has('NoAlias') || is('Restrict'),
    volatile: is('Volatile'),
  };
  const qualifiers = (['const', 'restrict', 'volatile'] as const).filter(
    (qualifier) =>
      type.kind === 'pointer' && !isByValue && (implied[qualifier] || spelledQualifiers.includes(qualifier)),
  );
  return { ...kind, typeName: spelling || kind.typeName, qualifiers };
}
