// `printf`: the only variadic function. The runtime formats by the arguments' real types, so a format that does not
// match them is a warning, as in clang.
import { knownString } from '../constants/data.ts';
import { fail } from '../context.ts';
import { promote, toNumber } from '../expressions/conversions.ts';
import { quote } from '../relations.ts';
import type { Expression } from '../tree.ts';
import { FLOAT, HALF, INT, type Type, VECTOR_LANES, sizeOf } from '../types.ts';
import type { Call } from './index.ts';

const CONVERSION = /%[-+ #0]*(\*|\d*)(?:\.(\*|\d*))?(?:v(\d+))?(hh|hl|h|ll|l|z|t|j)?(.?)/gs;
const LANE_BYTES: Record<string, number | undefined> = { hh: 1, h: 2, hl: 4, l: 8, ll: 8, j: 8 };

function fits(type: Type, letter: string, lanes: number, length: string): boolean {
  if (letter === 'p') return type.kind === 'pointer';
  if (letter === 's') return type.kind === 'pointer' && sizeOf(type.target) === 1;
  if (type.kind !== 'number' || type.lanes !== lanes) return false;
  if ((type.family === 'float') !== /[feag]/i.test(letter)) return false;
  const bytes = LANE_BYTES[length];
  if (lanes > 1) return bytes === undefined || bytes === type.laneBytes;
  // `size_t` is printed with `l` as often as with `z`, as it has 64 bits on most devices.
  return type.family === 'float' || type.laneBytes < 8 || bytes === 8;
}

function checkFormat({ context, values, at }: Call, format: string): void {
  const warn = (message: string, where = at): void => context.diagnostics.warning(where, message);
  let next = 1;
  for (const [text, width, precision, vector, length = '', letter] of format.matchAll(CONVERSION)) {
    if (letter === '%') continue;
    const lanes = Number(vector ?? 1);
    if (!/[diouxXfFeEgGaAcsp]/.test(letter) || (vector && !VECTOR_LANES.includes(lanes))) {
      return warn(`'${text.trim()}' is not a conversion of printf`);
    }
    next += Number(width === '*') + Number(precision === '*');
    const value = values.at(next++);
    if (!value) return warn(`printf has no argument for '${text}'`);
    if (!fits(value.type, letter, lanes, length)) {
      warn(`'${text}' does not match an argument of type ${quote(value.type)}`, value.at);
    }
  }
  if (next < values.length) warn('the format of printf does not use this argument', values[next].at);
}

export function printf(site: Call): Expression {
  const { context, values, at } = site;
  const [format, ...rest] = values;
  const type = format?.type;
  if (type?.kind !== 'pointer' || type.space !== 'constant' || sizeOf(type.target) !== 1) {
    fail(context, format?.at ?? at, 'the format of printf must be a string in the constant address space');
  }
  const promoted = rest.map((value) => {
    if (value.type.kind !== 'number' && value.type.kind !== 'pointer') {
      fail(context, value.at, `printf cannot print ${quote(value.type)}`);
    }
    return value.type === HALF ? toNumber(value, FLOAT) : promote(value);
  });
  const text = knownString(context, format);
  if (text !== undefined) checkFormat(site, text);
  return { kind: 'printf', format, arguments: promoted, type: INT, at };
}
