// What becomes of the buffers and images after a launch: they are saved, or printed.
import { UsageError } from '../failure.ts';
import type { Output } from '../files.ts';
import { STANDARD_STREAM } from '../words.ts';
import { type Argument, isOutput } from './arguments.ts';
import { formatOf } from './formats/index.ts';
import { type Data, formatElement, formatElements, lengthOf, toJson } from './numbers.ts';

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
export async function planResults(
  given: readonly Argument[],
  options: readonly string[],
  global: readonly number[],
  json: boolean,
): Promise<() => Output[]> {
  const results = given.flatMap(({ parameter, data }) => (data ? { name: parameter.name, data, parameter } : []));
  const written = results.filter(({ parameter }) => isOutput(parameter));

  const plans = options.map(async (option) => {
    const named = results.find(({ name }) => option.startsWith(`${name}=`));
    if (!named && (written.length !== 1 || /^\w+=/.test(option))) {
      const names = results.map(({ name }) => name).join(', ') || 'none';
      throw new UsageError(`-o ${option} needs the name of a buffer or image, as in -o NAME=FILE; there are: ${names}`);
    }
    const result = named ?? written[0];
    const path = named ? option.slice(named.name.length + 1) : option;
    const [format, file] = [await formatOf(path), { ...result, path, global }];
    format.check?.(file);
    return { result, path, encode: () => format.write(file) };
  });
  const saved = await Promise.all(plans);

  return () => {
    const outputs = saved.map(({ path, encode }) => ({ path, content: encode() }));
    if (saved.some(({ path }) => path === STANDARD_STREAM)) return outputs;
    const printed = written.filter((each) => !saved.some(({ result }) => result === each));
    const members = (): string[] => printed.map(({ name, data }) => `${JSON.stringify(name)}: ${toJson(data)}`);
    const content = json ? `{${members().join(', ')}}\n` : printed.map(summarize).join('');
    return [...outputs, { path: STANDARD_STREAM, content }];
  };
}

function summarize({ name, data }: Result): string {
  const length = lengthOf(data);
  if (length <= 2 * SHOWN_AT_EACH_END) return `${name} = [${formatElements(data).join(', ')}]\n`;
  const from = (first: number): string =>
    Array.from({ length: SHOWN_AT_EACH_END }, (_, index) => formatElement(data, first + index)).join(', ');
  return `${name} = [${from(0)}, ..., ${from(length - SHOWN_AT_EACH_END)}] (${length} elements)\n`;
}
