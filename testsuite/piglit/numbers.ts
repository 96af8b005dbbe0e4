// The numbers of piglit's tests: as text, as bytes, and compared within a tolerance.
import { SCALAR_BYTES } from '../../runtime/format/launch.ts';
import type { ScalarName } from '../../runtime/format/manifest.ts';

/** The bits of the fraction, and the least exponent of a normal number. */
const FLOAT_FORMATS: Partial<Record<ScalarName, readonly [number, number]>> = {
  half: [10, -14],
  float: [23, -126],
  double: [52, -1022],
};

function parseInteger(word: string): bigint {
  const digits = word.replace(/^[-+]/, '');
  const magnitude = BigInt(/^0\d/.test(digits) ? `0o${digits}` : digits.replace(/\..*/, ''));
  return word.startsWith('-') ? -magnitude : magnitude;
}

function parseMagnitude(word: string): number {
  const digits = word.replace(/^[-+]/, '').toLowerCase();
  const hexadecimal = /^0x(\w*?)(?:\.(\w*?))?(?:p([-+]?\d+))?$/.exec(digits);
  if (!hexadecimal) return digits.startsWith('inf') ? Infinity : Number(digits);
  const [, whole, fraction = '', power = '0'] = hexadecimal;
  return parseInt(whole + fraction, 16) * 2 ** (-4 * fraction.length) * 2 ** Number(power);
}

function halfToNumber(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const sign = bits >> 15 ? -1 : 1;
  if (exponent === 31) return fraction ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}

function magnitudeToHalf(magnitude: number): number {
  if (Number.isNaN(magnitude)) return 0x7e00;
  const exponent = Math.max(-14, Math.floor(Math.log2(magnitude)));
  if (exponent > 15) return 0x7c00;
  const scaled = magnitude * 2 ** (10 - exponent);
  return ((exponent + 14) << 10) + (scaled % 1 === 0.5 ? 2 * Math.round(scaled / 2) : Math.round(scaled));
}

export function writeNumber(view: DataView, type: ScalarName, index: number, word: string): void {
  const size = SCALAR_BYTES[type];
  const start = index * size;
  if (!(type in FLOAT_FORMATS)) {
    const value = parseInteger(word);
    for (let byte = 0; byte < size; byte++) view.setUint8(start + byte, Number((value >> BigInt(8 * byte)) & 255n));
    return;
  }
  const magnitude = parseMagnitude(word);
  if (type === 'half') view.setUint16(start, magnitudeToHalf(magnitude), true);
  else if (type === 'float') view.setFloat32(start, magnitude, true);
  else view.setFloat64(start, magnitude, true);
  // The sign is set as a bit, because NaN has one too.
  const last = start + size - 1;
  view.setUint8(last, (view.getUint8(last) & 0x7f) | (word.startsWith('-') ? 0x80 : 0));
}

export function readNumber(view: DataView, type: ScalarName, index: number): number | bigint {
  const size = SCALAR_BYTES[type];
  const start = index * size;
  if (type === 'half') return halfToNumber(view.getUint16(start, true));
  if (type === 'float') return view.getFloat32(start, true);
  if (type === 'double') return view.getFloat64(start, true);
  let value = 0n;
  for (let byte = size - 1; byte >= 0; byte--) value = (value << 8n) | BigInt(view.getUint8(start + byte));
  return type.startsWith('u') ? value : BigInt.asIntN(8 * size, value);
}

export interface Tolerance {
  readonly amount: number;
  readonly inUlp: boolean;
}

export function isClose(type: ScalarName, got: number | bigint, wanted: number | bigint, limit: Tolerance): boolean {
  if (typeof got === 'bigint' || typeof wanted === 'bigint') {
    return Math.abs(Number(BigInt(got) - BigInt(wanted))) <= limit.amount;
  }
  if (!Number.isFinite(wanted)) return Object.is(got, wanted);
  const [bits, least] = FLOAT_FORMATS[type] ?? [0, 0];
  const unit = limit.inUlp ? 2 ** (Math.max(least, Math.floor(Math.log2(Math.abs(wanted)))) - bits) : 1;
  return Math.abs(got - wanted) <= limit.amount * unit;
}
