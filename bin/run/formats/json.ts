// JSON: a list of elements, an object that holds one, or a value on each line.
import { decodeSource } from '../../../compiler/source/decode.ts';
import { messageOf } from '../../../runtime/error.ts';
import type { DataType } from '../../../runtime/format/manifest.ts';
import { type Data, dataOfScalars, formatElements, type Refuse, refuseFile, type Scalar, toJson } from '../numbers.ts';
import { describes, flatten, isRecord } from '../records.ts';
import type { Input, Saved } from './index.ts';

const TOKENS = /"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\/|,(?=\s*[\]}])|[-+.\w]+/g;
const EXACT_IN_JSON = /^(-?(0|[1-9]\d{0,14})|-?(0|[1-9]\d*)(\.\d+([eE][-+]?\d+)?|[eE][-+]?\d+)|null)$/;

/** Drops comments and last commas, and quotes what `JSON.parse` would round or refuse: long integers, Python's NaN. */
function standardize(text: string): string {
  return text.replace(TOKENS, (token) => {
    if (token[0] === '/' || token === ',') return token.replace(/./g, '');
    return token[0] === '"' || EXACT_IN_JSON.test(token) ? token : `"${token}"`;
  });
}

function parse(given: string, refuse: Refuse): unknown {
  const text = standardize(given);
  try {
    return JSON.parse(text);
  } catch (error) {
    try {
      return text.split('\n').flatMap((line) => (line.trim() ? [JSON.parse(line)] : []));
    } catch {
      const [, cause, position] =
        /^(.*?)(?: in JSON)?(?: at position (\d+).*|, .* is not valid JSON)?$/s.exec(messageOf(error)) ?? [];
      if (Number(position) >= text.trimEnd().length || /end of/i.test(cause)) return refuse('the JSON is cut short');
      const place = position ? `line ${text.slice(0, Number(position)).split('\n').length} is` : 'this is';
      return refuse(`${place} not valid JSON: ${cause}`);
    }
  }
}

/** The scalars of values with commas between them, as on the command line. */
export function scalarsOfJson(text: string, element: DataType, refuse: Refuse): Scalar[] {
  return flatten(parse(`[${text}]`, refuse), element, refuse);
}

/** Of an object such as `--json` prints: the member with the parameter's name, or the only one. */
function unwrap(value: unknown, input: Input, refuse: Refuse): unknown {
  if (!isRecord(value) || describes(value, input.element)) return value;
  if (Object.hasOwn(value, input.name)) return value[input.name];
  const lists = Object.keys(value).filter((name) => typeof value[name] === 'object');
  if (lists.length > 1) refuse(`any of ${lists.join(', ')} could be meant: call one '${input.name}'`);
  return lists.length === 1 ? unwrap(value[lists[0]], input, refuse) : value;
}

export function read(input: Input): Data {
  const { path, bytes, element } = input;
  const refuse = refuseFile(path);
  const value = unwrap(parse(decodeSource(path, bytes).text, refuse), input, refuse);
  return dataOfScalars(element, flatten(value, element, refuse), refuse);
}

export function write({ path, data }: Saved): string {
  return `${/\.json$/i.test(path) ? toJson(data) : formatElements(data, true).join('\n')}\n`;
}
