// From the words of the command line to the arguments of a kernel. Each word is read by its parameter's type.
import { dataSize } from '../../runtime/format/launch.ts';
import type { DataType, KernelManifest, Parameter, ScalarName } from '../../runtime/format/manifest.ts';
import type { ChannelType, KernelArgument } from '../../runtime/index.ts';
import { UsageError } from '../failure.ts';
import { readInput } from '../files.ts';
import { declarationOf, signatureOf } from '../signature.ts';
import { readDataFile } from './formats/index.ts';
import {
  createData,
  type Data,
  dataOfScalars,
  isFloating,
  leavesOf,
  lengthOf,
  parseSizes,
  product,
  type Refuse,
  refuseWord,
  type Scalar,
  scalarOf,
} from './numbers.ts';

export interface Argument {
  readonly parameter: Parameter;
  /** The contents of a buffer or an image. */
  readonly data?: Data;
  /** What the kernel is called with. For an image it lacks the contents, and for a buffer it is absent. */
  readonly value?: KernelArgument;
}

const BYTE: DataType = { kind: 'number', scalar: 'uchar', lanes: 1 };

/** The channel types that an image can be given, each with the scalar that holds a channel. */
const CHANNEL_SCALARS = new Map<ChannelType, ScalarName>([
  ['UNORM_INT8', 'uchar'],
  ['UNORM_INT16', 'ushort'],
  ['UNSIGNED_INT8', 'uchar'],
  ['UNSIGNED_INT16', 'ushort'],
  ['UNSIGNED_INT32', 'uint'],
  ['SIGNED_INT8', 'char'],
  ['SIGNED_INT16', 'short'],
  ['SIGNED_INT32', 'int'],
  ['HALF_FLOAT', 'half'],
  ['FLOAT', 'float'],
]);

export function isOutput(parameter: Parameter): boolean {
  if (parameter.kind === 'image') return parameter.access !== 'read_only';
  return parameter.kind === 'global' && !parameter.qualifiers.includes('const');
}

/**
 * A word is `name=value`, or a value for the first parameter that has none. If there are just enough of those for the
 * inputs, the outputs are passed over. An output that is left out is zero.
 */
export function assignWords(kernel: KernelManifest, words: readonly string[]): string[] {
  const texts = new Map<string, string>();
  const unnamed: string[] = [];
  const refuse = (reason: string): never => {
    throw new UsageError(`${reason}\nThe kernel is ${signatureOf(kernel)}`);
  };
  for (const word of words) {
    const [, name, text] = /^([\p{ID_Continue}$]+)=(.*)$/su.exec(word) ?? [];
    if (name === undefined) unnamed.push(word);
    else if (texts.has(name)) refuse(`'${name}' is given twice`);
    else if (kernel.parameters.some((parameter) => parameter.name === name)) texts.set(name, text);
    else refuse(`there is no parameter '${name}'`);
  }
  const inputs = kernel.parameters.filter((parameter) => !texts.has(parameter.name) && !isOutput(parameter));
  const skipsOutputs = unnamed.length === inputs.length;
  const assigned = kernel.parameters.map(
    (parameter) =>
      texts.get(parameter.name) ??
      (skipsOutputs && isOutput(parameter) ? undefined : unnamed.shift()) ??
      (isOutput(parameter)
        ? 'zeros'
        : refuse(`'${parameter.name}' needs a value, as in ${parameter.name}=${sampleFor(parameter)}`)),
  );
  return unnamed.length > 0 ? refuse(`there is no parameter left for '${unnamed[0]}'`) : assigned;
}

function sampleFor(parameter: Parameter): string {
  const { kind } = parameter;
  if (kind === 'pipe' || kind === 'queue') return refuseUnfit(parameter);
  return { global: 'count', constant: 'count', local: '64', value: '1', image: '@in.png', sampler: 'nearest' }[kind];
}

function refuseUnfit(parameter: Parameter): never {
  throw new UsageError(`'${declarationOf(parameter)}' has no form on the command line: launch this kernel with load()`);
}

/** The size of the first PNG among the arguments. */
export async function pictureExtent(texts: readonly string[]): Promise<readonly number[] | undefined> {
  const path = texts.map((text) => /^@(.*\.png)(:\w+)?$/is.exec(text)?.[1]).find((each) => each !== undefined);
  if (path === undefined) return undefined;
  return (await import('./formats/png.ts')).decodePicture(path, await readInput(path)).extent;
}

const subjectOf = (parameter: Parameter): string => `'${declarationOf(parameter)}'`;

/** `global` is the size of a buffer or image that is given none. */
export async function readArgument(parameter: Parameter, text: string, global: readonly number[]): Promise<Argument> {
  const subject = subjectOf(parameter);
  switch (parameter.kind) {
    case 'value': {
      const data = await readValue(parameter, parameter.type, text);
      return { parameter, value: data.view };
    }
    case 'local': {
      const localSize = product(parseSizes(subject, text)) * dataSize(parameter.pointee ?? BYTE);
      return { parameter, value: { localSize } };
    }
    case 'sampler':
      return { parameter, value: readSampler(text) };
    case 'image': {
      const isDepth = parameter.shape.endsWith('depth');
      const named = [...CHANNEL_SCALARS].find(([type]) => text.toUpperCase().endsWith(`:${type}`));
      const [type, scalar] = named ?? (isDepth ? (['FLOAT', 'float'] as const) : (['UNORM_INT8', 'uchar'] as const));
      const contents = named ? text.slice(0, text.lastIndexOf(':')) : text;
      const read = await readData(parameter, { kind: 'number', scalar, lanes: isDepth ? 1 : 4 }, contents, global);
      const size = read.extent?.length === 1 && lengthOf(read) === product(global) ? global : (read.extent ?? global);
      return { parameter, data: { ...read, extent: size }, value: { size, format: { type } } };
    }
    case 'pipe':
    case 'queue':
      return refuseUnfit(parameter);
    case 'global':
    case 'constant':
      if (text === 'null') return { parameter, value: null };
      return {
        parameter,
        data: await readData(parameter, parameter.pointee ?? BYTE, text, global),
      };
  }
}

const parseScalar = (text: string, refuse: Refuse): Scalar =>
  scalarOf(text) ?? refuse(`'${text.slice(0, 40)}' is not a number`);

/** Commas, spaces and brackets all just part numbers. With names, it is JSON. */
async function parseScalars(text: string, element: DataType, refuse: Refuse): Promise<Scalar[]> {
  if (/"\s*:/.test(text)) return (await import('./formats/json.ts')).scalarsOfJson(text, element, refuse);
  return (text.match(/[^\s,;()[\]{}"]+/g) ?? []).map((word) => parseScalar(word, refuse));
}

/** One number fills a whole vector. */
async function readValue(parameter: Parameter, type: DataType, text: string): Promise<Data> {
  if (text.startsWith('@')) return readDataFile(text.slice(1), type, parameter.name);
  const refuse = refuseWord(subjectOf(parameter));
  const scalars = await parseScalars(text, type, refuse);
  if (type.kind === 'number' && scalars.length === 1) return createData(refuse, type, [1], () => scalars[0]);
  const wanted = leavesOf(type).length;
  if (scalars.length === wanted) return dataOfScalars(type, scalars, refuse);
  throw new UsageError(`${subjectOf(parameter)} takes ${wanted}, not ${scalars.length} numbers`);
}

function readSampler(text: string): KernelArgument {
  const words = text.split(',');
  const [addressing = 'clamp'] = words.filter((word) => !['normalized', 'nearest', 'linear'].includes(word));
  // The runtime refuses an addressing mode that it does not know.
  return {
    normalized: words.includes('normalized'),
    filter: words.includes('linear') ? 'linear' : 'nearest',
    addressing,
  };
}

async function readData(
  parameter: Parameter,
  element: DataType,
  text: string,
  global: readonly number[],
): Promise<Data> {
  if (text.startsWith('@')) return readDataFile(text.slice(1), element, parameter.name);
  const subject = subjectOf(parameter);
  const refuse = refuseWord(subject);
  const [, generator, filling, sizes] = /^(zeros|count|random|fill:([^:]*))(?::(.*))?$/s.exec(text) ?? [];
  if (!generator && /^(?!inf|nan|true|false)[a-z]/i.test(text)) {
    throw new UsageError(`${subject} takes numbers, @file, zeros, count, random, fill:VALUE or null, not '${text}'`);
  }
  if (!generator) return dataOfScalars(element, await parseScalars(text, element, refuse), refuse);
  const extent = sizes === undefined ? global : parseSizes(`the size of ${subject}`, sizes);
  if (generator === 'zeros') return createData(refuse, element, extent);
  if (generator === 'count') return createData(refuse, element, extent, (index) => index, 'convert');
  if (generator === 'random') return createData(refuse, element, extent, randomScalars(subject), 'convert');
  const value = parseScalar(filling, refuse);
  return createData(refuse, element, extent, () => value);
}

/** Floating values from 0 up to 1, and integers of 31 bits. The seed makes them the same in every run. */
function randomScalars(seed: string): (index: number, scalar: ScalarName) => number {
  let state = [...seed].reduce((hash, letter) => Math.imul(hash, 31) + letter.charCodeAt(0), 0) | 1;
  return (_index, scalar) => {
    // Marsaglia's xorshift generator.
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return isFloating(scalar) ? (state >>> 8) / 2 ** 24 : state >>> 1;
  };
}
