// What becomes of the buffers and images after a launch: they are saved, or printed.
import { bytesOf } from '../../runtime/memory/heap.ts';
import { UsageError } from '../failure.ts';
import type { Output } from '../files.ts';
import { STANDARD_STREAM } from '../words.ts';
import { type Argument, formatOf, isOutput } from './arguments.ts';
import { type Data, formatElement, formatElements, lengthOf } from './numbers.ts';
import { channelsOf, encodePicture } from './png.ts';

/** A longer buffer is printed as this many elements from each end. */
const SHOWN_AT_EACH_END = 16;

interface Result {
  readonly name: string;
  readonly data: Data;
}

/**
 * Checks the `-o` options before the launch. The returned function gives the outputs after it. Each option is
 * `name=path`, or a path alone if the kernel writes one buffer.
 */
export function planResults(
  given: readonly Argument[],
  options: readonly string[],
  global: readonly number[],
  json: boolean,
): () => Output[] {
  const results = given.flatMap(({ parameter, data }) => (data ? { name: parameter.name, data, parameter } : []));
  const written = results.filter(({ parameter }) => isOutput(parameter));
  const extentOf = ({ extent }: Data): readonly number[] => (extent?.length === 2 ? extent : global);

  const saved = options.map((option) => {
    const named = results.find(({ name }) => option.startsWith(`${name}=`));
    if (!named && (written.length !== 1 || /^\w+=/.test(option))) {
      const names = results.map(({ name }) => name).join(', ') || 'none';
      throw new UsageError(`-o ${option} needs the name of a buffer or image, as in -o NAME=FILE; there are: ${names}`);
    }
    const result = named ?? written[0];
    const path = named ? option.slice(named.name.length + 1) : option;
    if (formatOf(path) === 'png') channelsOf(`'${result.name}'`, result.data, extentOf(result.data));
    return { result, path };
  });

  function encode({ name, data }: Result, path: string): Output['content'] {
    switch (formatOf(path)) {
      case 'png':
        return encodePicture(`'${name}'`, data, extentOf(data));
      case 'json':
        return `${toJson(data)}\n`;
      case 'text':
        return `${formatElements(data)
          .join('\n')
          .replace(/"[^"]*": |[[\]{}]/g, '')}\n`;
      case 'raw':
        return bytesOf(data.view);
    }
  }

  return () => {
    const outputs = saved.map(({ result, path }) => ({ path, content: encode(result, path) }));
    if (saved.some(({ path }) => path === STANDARD_STREAM)) return outputs;
    const printed = written.filter((each) => !saved.some(({ result }) => result === each));
    const members = (): string[] => printed.map(({ name, data }) => `${JSON.stringify(name)}: ${toJson(data)}`);
    const content = json ? `{${members().join(', ')}}\n` : printed.map(summarize).join('');
    return [...outputs, { path: STANDARD_STREAM, content }];
  };
}

function toJson(data: Data): string {
  return `[${formatElements(data, true).join(', ')}]`;
}

function summarize({ name, data }: Result): string {
  const length = lengthOf(data);
  if (length <= 2 * SHOWN_AT_EACH_END) return `${name} = [${formatElements(data).join(', ')}]\n`;
  const from = (first: number): string =>
    Array.from({ length: SHOWN_AT_EACH_END }, (_, index) => formatElement(data, first + index)).join(', ');
  return `${name} = [${from(0)}, ..., ${from(length - SHOWN_AT_EACH_END)}] (${length} elements)\n`;
}
