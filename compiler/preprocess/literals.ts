// The values of number, character and string tokens.
import type { Diagnostics } from '../source/diagnostics.ts';
import type { Location } from '../source/location.ts';
import { type FloatType, roundFloat } from './rounding.ts';
import { quoted, type Token } from './tokens.ts';

export interface IntegerLiteral {
  readonly kind: 'integer';
  readonly type: 'int' | 'uint' | 'long' | 'ulong';
  readonly value: bigint;
  readonly isLongLong?: boolean;
}

export interface FloatLiteral {
  readonly kind: 'float';
  readonly type: FloatType;
  readonly value: number;
}

const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)(u?l{0,2}|l{1,2}u)$/;
const DECIMAL_FLOAT = /^(?=\d*[.e])(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?([fhl]?)$/;
const HEXADECIMAL_FLOAT = /^0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)([fhl]?)$/;
const NUMBER_LENGTH_LIMIT = 4096;

/** In the order in which C99 section 6.4.4.1 tries them. */
const INTEGER_TYPES = [
  { type: 'int', end: 1n << 31n, isUnsigned: false, isLong: false },
  { type: 'uint', end: 1n << 32n, isUnsigned: true, isLong: false },
  { type: 'long', end: 1n << 63n, isUnsigned: false, isLong: true },
  { type: 'ulong', end: 1n << 64n, isUnsigned: true, isLong: true },
] as const;

const ZERO: IntegerLiteral = { kind: 'integer', type: 'int', value: 0n };

/** `plainFloat` is the type of a floating constant without a suffix. */
export function readNumber(
  token: Token,
  plainFloat: FloatType,
  diagnostics: Diagnostics,
): IntegerLiteral | FloatLiteral {
  const text = token.text.length > NUMBER_LENGTH_LIMIT ? '' : token.text.toLowerCase();
  const integer = INTEGER.exec(text);
  if (integer) return readInteger(token, integer[1], integer[2], diagnostics);
  const radix = text.startsWith('0x') ? 16 : 10;
  const float = (radix === 16 ? HEXADECIMAL_FLOAT : DECIMAL_FLOAT).exec(text);
  if (!float) {
    diagnostics.error(token.at, `${quoted(token.text)} is not a valid number${hint(text)}`);
    return ZERO;
  }
  const [, whole, fraction = '', exponent = '0', suffix] = float;
  const type = suffix === 'f' ? 'float' : suffix === 'h' ? 'half' : suffix === 'l' ? 'double' : plainFloat;
  const value = roundFloat({ radix, whole, fraction, exponent: Number(exponent) }, type);
  if (value === Infinity) diagnostics.warning(token.at, `${quoted(token.text)} is too large for '${type}'`);
  if (value === 0 && /[^0]/.test(whole + fraction)) {
    diagnostics.warning(token.at, `${quoted(token.text)} is too small for '${type}', and becomes zero`);
  }
  return { kind: 'float', type, value };
}

function hint(text: string): string {
  if (/^\d+[fh]$/.test(text))
    return `: a floating constant needs a point, as in '${text.slice(0, -1)}.0${text.at(-1)}'`;
  return /^0\d+$/.test(text) ? ': a leading zero makes it octal' : '';
}

function readInteger(token: Token, digits: string, suffix: string, diagnostics: Diagnostics): IntegerLiteral {
  const value = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits);
  const wantsUnsigned = suffix.includes('u');
  const mayBeUnsigned = wantsUnsigned || digits.startsWith('0');
  const fit = INTEGER_TYPES.find(
    ({ end, isUnsigned, isLong }) =>
      value < end && (isLong || !suffix.includes('l')) && (isUnsigned ? mayBeUnsigned : !wantsUnsigned),
  );
  if (fit) return { kind: 'integer', type: fit.type, value, isLongLong: suffix.includes('ll') };
  if (value >> 64n) diagnostics.error(token.at, `${quoted(token.text)} is too large for any integer type`);
  else diagnostics.warning(token.at, `${quoted(token.text)} is too large for 'long', and is read as unsigned`);
  return { kind: 'integer', type: 'ulong', value: BigInt.asUintN(64, value) };
}

const SIMPLE_ESCAPES: Readonly<Record<string, number | undefined>> = {
  ...{ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 },
  ...{ '"': 34, "'": 39, '?': 63, '\\': 92 },
};
const STRING_PART = /\\(?:[0-7]{1,3}|x[\da-fA-F]+|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[^])|[^\\]+/gu;
const encoder = new TextEncoder();

/** The bytes between the quotes of neighbouring string tokens, or of a character token. Text is encoded as UTF-8. */
export function readBytes(tokens: readonly Token[], diagnostics: Diagnostics): Uint8Array {
  const bytes = new Uint8Array(3 * tokens.reduce((sum, { text }) => sum + text.length, 0));
  let length = 0;
  for (const { text, at } of tokens) {
    for (const [part] of text.slice(1, -1).matchAll(STRING_PART)) {
      const meaning = part.startsWith('\\') ? readEscape(part, at, diagnostics) : part;
      if (typeof meaning === 'number') bytes[length++] = meaning;
      else length += encoder.encodeInto(meaning, bytes.subarray(length)).written;
    }
  }
  return bytes.slice(0, length);
}

/** Gives a byte, or a character. */
function readEscape(escape: string, at: Location, diagnostics: Diagnostics): number | string {
  const [, letter] = escape;
  const simple = SIMPLE_ESCAPES[letter];
  if (simple !== undefined) return simple;
  if (!/[0-7xuU]/.test(letter)) {
    diagnostics.warning(at, `unknown escape sequence ${quoted(escape)}`);
    return escape.slice(1);
  }
  const code = letter <= '7' ? parseInt(escape.slice(1), 8) : parseInt(escape.slice(2), 16);
  const isCharacter = letter === 'u' || letter === 'U';
  if (code <= (isCharacter ? 0x10ffff : 0xff)) return isCharacter ? String.fromCodePoint(code) : code;
  diagnostics.error(at, `${quoted(escape)} is not a valid escape sequence`);
  return 0;
}

export function readCharacter(token: Token, diagnostics: Diagnostics): IntegerLiteral {
  const bytes = readBytes([token], diagnostics);
  if (bytes.length === 0) diagnostics.error(token.at, 'the character constant is empty');
  else if (/[^\0-~]/.test(token.text)) diagnostics.error(token.at, `${token.text} does not fit in a 'char'`);
  else if (bytes.length > 1) diagnostics.warning(token.at, 'the character constant has several characters');
  // `char` is signed.
  const value = bytes.length === 1 ? (bytes[0] << 24) >> 24 : bytes.reduce((high, low) => (high << 8) | low, 0);
  return { kind: 'integer', type: 'int', value: BigInt(value) };
}
