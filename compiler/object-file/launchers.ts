// Builds the C function of each kernel. It stores its arguments and calls the entry point, and leaves the rest of a
// launch to the library's functions in stdlib/launch.
import { definitions } from '#library';
import { SCALAR_BYTES, argumentLayout, dataSize, subGroupSizeOf } from '../../runtime/format/launch.ts';
import type { ImageShape, KernelManifest, Parameter } from '../../runtime/format/manifest.ts';
import {
  ORDER_NAMES,
  TYPE_NAMES,
  imageAxes,
  isSupportedFormat,
  isValidFormat,
  pixelBytes,
} from '../../runtime/format/pixels.ts';
import { Builder, newFunction } from '../ir/builder.ts';
import { int32 } from '../ir/constants.ts';
import { type IrFunction, type IrVariable, type Value, parametersOf } from '../ir/nodes.ts';
import { readModule } from '../ir/text/read.ts';
import { I32, type Type, VOID, integerType, range, typeOf } from '../ir/types.ts';
import { referencesOf, symbolOf } from '../link/symbols.ts';
import { FORMAT_TABLE, type NumberType, STATUS, passingOf } from './abi.ts';
import { HOST_PREFIX, variableSymbol } from './placeholders.ts';
import { asDeclared } from './prepare.ts';

const ENTRY_ARGUMENTS = 7;
const IMAGE_AXES = ['height', 'depth', 'layers'] as const;

export const launcherName = (kernel: string): string => `launcher/${kernel}`;

interface Launchers {
  /** With the library's functions that they reach. They also call entry points and placeholders. */
  readonly functions: IrFunction[];
  readonly variables: IrVariable[];
}

export function buildLaunchers(kernels: readonly KernelManifest[]): Launchers {
  const tables = new Map<string, IrVariable>();
  const functions = new Map(kernels.map((kernel) => [launcherName(kernel.name), buildLauncher(kernel, tables)]));
  // The loop also visits the functions that it adds.
  for (const fn of functions.values()) {
    for (const symbol of referencesOf(fn).map(symbolOf)) {
      if (functions.has(symbol) || symbol.startsWith(HOST_PREFIX) || !Object.hasOwn(definitions, symbol)) continue;
      for (const [name, callee] of readModule(definitions[symbol]).functions) functions.set(name, callee);
    }
  }
  return { functions: [...functions.values()], variables: [...tables.values()] };
}

function storedType({ scalar }: NumberType): Type {
  if (scalar === 'float' || scalar === 'double') return typeOf(scalar === 'float' ? 'f32' : 'f64');
  return integerType(8 * SCALAR_BYTES[scalar]);
}

function receivedTypes(parameter: Parameter): Type[] {
  const passing = parameter.kind === 'value' ? passingOf(parameter.type) : 'by address';
  if (passing === 'nothing') return [];
  return [passing === 'by address' || storedType(passing).bits < 32 ? I32 : storedType(passing)];
}

function buildLauncher(kernel: KernelManifest, tables: Map<string, IrVariable>): IrFunction {
  const parameters = kernel.parameters.map(asDeclared);
  const builder = new Builder(newFunction(launcherName(kernel.name), [I32, ...parameters.flatMap(receivedTypes)], I32));
  const [ndRange, ...received] = parametersOf(builder.fn);
  const args: Value[] = parameters.map((parameter) => received.splice(0, receivedTypes(parameter).length)[0]);
  const call = (name: string, result: Type, ...words: (Value | number | boolean)[]): Value =>
    builder.call(
      `__launch_${name}${'.uint'.repeat(words.length)}`,
      result,
      words.map((word) => (typeof word === 'object' ? word : int32(Math.min(Number(word), 2 ** 32 - 1)))),
    );
  const whenSet = (value: Value, build: () => void): void => builder.if(builder.compare('ne', value, int32(0)), build);

  const { requiredGroupSize = [0, 0, 0], uniformGroups, observesGroups, laneDimension, width, cost } = kernel;
  const subGroups = [kernel.subGroupCount ?? 0, subGroupSizeOf(kernel)];
  const { offsets, size } = argumentLayout(kernel.parameters);
  const launch = call('begin', I32, kernel.frameBytes, kernel.itemBytes, kernel.localBytes);
  call('check_range', VOID, launch, ndRange, ...requiredGroupSize, uniformGroups, ...subGroups);
  call('plan', VOID, launch, ndRange, uniformGroups, observesGroups, laneDimension, width, cost);
  parameters.forEach(({ kind }, index) => {
    if (kind === 'local') args[index] = call('place_local', I32, launch, args[index]);
    if (kind === 'sampler') call('check_sampler', VOID, launch, args[index]);
  });
  const block = call('open', I32, launch, size, kernel.prints);

  const store = (parameter: Parameter, place: Value, arg: Value): unknown => {
    if (parameter.kind === 'image') {
      const table = formatTable(parameter.shape);
      tables.set(table.name, table);
      const axes = IMAGE_AXES.map((axis) => imageAxes(parameter.shape).includes(axis));
      return call(
        'describe_image',
        VOID,
        launch,
        place,
        arg,
        builder.call(variableSymbol(table.name), I32, []),
        ...axes,
      );
    }
    if (parameter.kind !== 'value') return builder.store('global', place, arg);
    const passing = passingOf(parameter.type);
    if (passing === 'by address') return call('copy', VOID, place, arg, dataSize(parameter.type));
    return passing === 'nothing' || builder.store('global', place, builder.resize(arg, storedType(passing), false));
  };
  whenSet(block, () => {
    parameters.forEach((parameter, index) => store(parameter, builder.offset(block, offsets[index]), args[index]));
    builder.doWhile(() => {
      const chunk = call('next_chunk', I32, launch);
      whenSet(chunk, () => {
        const words = range(ENTRY_ARGUMENTS).map((index) =>
          builder.load(I32, 'global', builder.offset(chunk, 4 * index)),
        );
        builder.call(kernel.name, VOID, words);
        if (kernel.prints) call('print', VOID, block);
      });
      return builder.compare('ne', chunk, int32(0));
    });
  });
  builder.return(call('end', I32, launch));
  return builder.finish();
}

function formatTable(shape: ImageShape): IrVariable {
  const { side } = FORMAT_TABLE;
  const isDepth = shape.includes('depth');
  const entries = new Int8Array(side * side).fill(STATUS.INVALID_IMAGE_FORMAT_DESCRIPTOR);
  for (const [row, order] of ORDER_NAMES.entries()) {
    for (const [column, type] of TYPE_NAMES.entries()) {
      const format = { order, type };
      const suits = isSupportedFormat(format) && (order === 'DEPTH') === isDepth;
      if (isValidFormat(format))
        entries[row * side + column] = suits ? pixelBytes(format) : STATUS.IMAGE_FORMAT_NOT_SUPPORTED;
    }
  }
  const bytes = new Uint8Array(entries.buffer);
  const name = `launcher/${isDepth ? 'depth' : 'color'}_formats`;
  return { name, space: 'constant', size: bytes.length, alignment: 1, bytes, relocations: [] };
}
