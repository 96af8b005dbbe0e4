// Turns the records that kernels print (format/printf.ts) into text, when a launch has ended. Text is built as a string
// of bytes, since widths and precisions count bytes, and is read as UTF-8 last.
import type { ScalarName } from '../format/manifest.ts';
import { PRINTF, PRINTF_KINDS } from '../format/printf.ts';
import type { Heap } from '../memory/heap.ts';
import { shared } from '../shared.ts';
import { type Conversion, formatFloat, formatInteger, pad } from './printf-numbers.ts';
import { readScalar } from './values.ts';

export const PRINTF_BUFFER_BYTES = 0x40_0000;

/** Flags, width, precision, vector length, length modifier and conversion. */
const SPECIFIER = /%([-+ #0]*)(\d{1,4})?(\.\d{0,4})?(v\d+)?(hh|hl|h|ll|l|z|t)?([diouxXfFeEgGaAcsp%])/g;
const MODIFIER_BITS: Readonly<Record<string, number>> = { hh: 8, h: 16 };
const FLOATS: Readonly<Record<number, ScalarName>> = { 2: 'half', 4: 'float', 8: 'double' };
const INTEGERS: Readonly<Record<number, ScalarName>> = { 1: 'uchar', 2: 'ushort', 4: 'uint', 8: 'ulong' };

interface Argument {
  readonly bits: number;
  readonly lanes: readonly (number | bigint)[];
}

export function openPrintfBuffer({ words }: Heap, buffer: number): void {
  words[(buffer + PRINTF.used) / 4] = 0;
  words[(buffer + PRINTF.capacity) / 4] = PRINTF_BUFFER_BYTES;
  shared.onPrint?.(words, buffer);
}

export function formatRecords({ words }: Pick<Heap, 'words'>, buffer: number): string {
  const memory = new DataView(words.buffer);
  const start = buffer + PRINTF.records;
  const end = start + Math.min(memory.getUint32(buffer + PRINTF.used, true), PRINTF_BUFFER_BYTES);
  let bytes = '';
  for (let at = start; at + 8 <= end;) {
    const size = memory.getUint32(at, true);
    // A kernel that trapped or was stopped may have left its last record unwritten.
    if (size < 8 || at + size > end) break;
    const format = readString(memory, memory.getUint32(at + 4, true));
    bytes += formatCall(memory, format, readArguments(memory, at + 8, at + size));
    at += size;
  }
  const encoded = new Uint8Array(bytes.length).map((_, index) => bytes.charCodeAt(index));
  return new TextDecoder().decode(encoded);
}

/** A C string, with a character for each byte. */
export function readString(memory: DataView, address: number): string {
  let text = '';
  for (let at = address; at < memory.byteLength && memory.getUint8(at) !== 0; at++) {
    text += String.fromCharCode(memory.getUint8(at));
  }
  return text;
}

function readArguments(memory: DataView, start: number, end: number): Argument[] {
  const values: Argument[] = [];
  for (let at = start; at + 4 <= end;) {
    const laneBytes = memory.getUint8(at + 1);
    const length = memory.getUint16(at + 2, true);
    const scalar = (memory.getUint8(at) === PRINTF_KINDS.float ? FLOATS : INTEGERS)[laneBytes];
    const first = at + 4;
    at = first + Math.ceil((laneBytes * length) / 4) * 4;
    if (!scalar || at > end) break;
    const lanes = Array.from({ length }, (_, lane) => readScalar(memory, first + lane * laneBytes, scalar));
    values.push({ bits: 8 * laneBytes, lanes });
  }
  return values;
}

function formatCall(memory: DataView, format: string, values: readonly Argument[]): string {
  let next = 0;
  return format.replace(SPECIFIER, (whole, flags, width, precision, _vector, modifier, letter) => {
    if (letter === '%') return '%';
    const value = values[next++];
    if (!value) return whole;
    const conversion: Conversion = {
      flags,
      width: Number(width ?? 0),
      precision: precision === undefined ? undefined : Number(precision.slice(1)),
      letter,
    };
    const bits = Math.min(MODIFIER_BITS[modifier] ?? 64, value.bits);
    return value.lanes.map((lane) => formatLane(memory, lane, bits, conversion)).join(',');
  });
}

function formatLane(memory: DataView, lane: number | bigint, bits: number, conversion: Conversion): string {
  const { letter, precision } = conversion;
  if (/[aefg]/i.test(letter)) return formatFloat(Number(lane), conversion);
  const integer = typeof lane === 'bigint' ? lane : BigInt(Number.isFinite(lane) ? Math.trunc(lane) : 0);
  const word = Number(BigInt.asUintN(32, integer));
  if (letter === 'c') return pad('', String.fromCharCode(word & 0xff), conversion, false);
  if (letter === 'p') return pad('0x', word.toString(16), conversion, false);
  if (letter === 's')
    return pad('', (word ? readString(memory, word) : '(null)').slice(0, precision), conversion, false);
  return formatInteger(/[di]/.test(letter) ? BigInt.asIntN(bits, integer) : BigInt.asUintN(bits, integer), conversion);
}
