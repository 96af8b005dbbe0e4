// PNG files to and from kernel data. A floating sample runs from 0 to 1, and one of a 32-bit integer is a whole pixel,
// with red in its lowest byte. Other integers are the samples themselves.
import { inflateSync } from 'node:zlib';
import { type ColorType, PNG } from 'pngjs';
import { dataSize } from '../../../runtime/format/launch.ts';
import type { DataType } from '../../../runtime/format/manifest.ts';
import { readScalar } from '../../../runtime/program/values.ts';
import { InputError, UsageError } from '../../failure.ts';
import { createData, type Data, isFloating, leavesOf, lengthOf, type Refuse, refuseFile } from '../numbers.ts';
import type { Input, Saved } from './index.ts';

interface Picture {
  readonly extent: readonly [width: number, height: number];
  /** As in the file: grey, grey and alpha, RGB or RGBA. */
  readonly channels: number;
  /** Red, green, blue or alpha, from 0 to 1. */
  sample(pixel: number, component: number): number;
}

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const LAST_CHUNK = Buffer.from('IEND\xae\x42\x60\x82', 'latin1');
/** By the number of channels, less one. */
const COLOUR_TYPES: readonly ColorType[] = [0, 4, 2, 6];
const ALPHA = 3;

export function decodePicture(path: string, bytes: Uint8Array): Picture {
  const refuse = (cause: string): never => {
    throw new InputError(`cannot read '${path}' as PNG: ${cause}`);
  };
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (file.indexOf(SIGNATURE) !== 0) refuse('it does not start as one');
  // Some programs keep data of their own after the last chunk.
  const end = file.indexOf(LAST_CHUNK);
  if (end < 0) refuse('it is cut short');
  try {
    const png = PNG.sync.read(file.subarray(0, end + LAST_CHUNK.length), { skipRescale: true });
    // The decoder makes up the rows that a picture lacks.
    const rowBytes = 1 + Math.ceil((png.width * png.bpp * png.depth) / 8);
    if (png.interlace || inflateSync(compressedPixels(file, end)).length >= png.height * rowBytes)
      return pictureOf(png);
  } catch {
    // Its messages tell of its own workings.
  }
  return refuse('it is damaged');
}

/** A chunk is the length of its data, its type, the data and a checksum. */
function compressedPixels(file: Buffer, end: number): Buffer {
  const parts: Buffer[] = [];
  for (let at = SIGNATURE.length; at < end; at += 12 + file.readUInt32BE(at)) {
    if (file.toString('latin1', at + 4, at + 8) === 'IDAT')
      parts.push(file.subarray(at + 8, at + 8 + file.readUInt32BE(at)));
  }
  return Buffer.concat(parts);
}

function pictureOf(png: ReturnType<typeof PNG.sync.read> & { transColor?: readonly number[] }): Picture {
  const { width, height, data, transColor } = png;
  const isIndexed = !COLOUR_TYPES.includes(png.colorType);
  const most = isIndexed ? 255 : 2 ** png.depth - 1;
  const channels = isIndexed ? (png.alpha ? 4 : 3) : COLOUR_TYPES.indexOf(png.colorType) + 1;
  const sample = (pixel: number, component: number): number => {
    // The decoder makes the colour that stands for transparency black.
    const isKeyed = transColor && component !== ALPHA && data[4 * pixel + ALPHA] === 0;
    return (isKeyed ? transColor[component % transColor.length] : data[4 * pixel + component]) / most;
  };
  return { extent: [width, height], channels, sample };
}

const PACKED_PIXEL: DataType = { kind: 'number', scalar: 'uchar', lanes: 4 };

function isPacked(element: DataType): boolean {
  return element.kind === 'number' && element.lanes === 1 && /^u?int$/.test(element.scalar);
}

/** An element of three or four scalars is a pixel in RGB or RGBA. Others take the file's channels as they are. */
function dataOfPicture(element: DataType, picture: Picture, refuse: Refuse): Data {
  if (isPacked(element)) return { ...dataOfPicture(PACKED_PIXEL, picture, refuse), element };
  const { extent, channels, sample } = picture;
  const each = leavesOf(element).length;
  const wanted = each === 3 || each === 4 ? each : channels;
  const length = Math.ceil((extent[0] * extent[1] * wanted) / each);
  const data = createData(refuse, element, [length], (index, scalar) => {
    const component = index % wanted;
    const value = sample(Math.floor(index / wanted), wanted === 2 ? component * ALPHA : component) || 0;
    return isFloating(scalar) ? value : Math.round(value * (scalar === 'ushort' ? 65535 : 255));
  });
  return { ...data, extent };
}

export const read = ({ path, bytes, element }: Input): Data =>
  dataOfPicture(element, decodePicture(path, bytes), refuseFile(path));

/** The size of the data as a picture. Throws if it is none. */
export function check({ name, data, global }: Saved): Record<'width' | 'height' | 'channels', number> {
  const [width, height = 1] = data.extent?.length === 2 ? data.extent : global;
  const scalars = lengthOf(data) * leavesOf(data.element).length;
  const channels = scalars / (width * height);
  if ([1, 2, 3, 4].includes(channels)) return { width, height, channels };
  throw new UsageError(
    `'${name}' cannot be a PNG: ${scalars} numbers are not 1 to 4 for each of ${width}x${height} pixels`,
  );
}

export function write(saved: Saved): Uint8Array {
  const { element, view } = saved.data;
  const { width, height, channels } = check(saved);
  if (isPacked(element) && channels === 1) return write({ ...saved, data: { ...saved.data, element: PACKED_PIXEL } });
  const leaves = leavesOf(element).map(({ offset, type: { scalar } }) => ({
    offset,
    scalar,
    isFraction: isFloating(scalar),
  }));
  const depth = leaves[0].scalar === 'ushort' ? 16 : 8;
  const most = 2 ** depth - 1;
  const samples = new (depth === 16 ? Uint16Array : Uint8Array)(width * height * channels);
  const stride = dataSize(element);
  for (let start = 0, index = 0; index < samples.length; start += stride) {
    for (const { offset, scalar, isFraction } of leaves) {
      const value = Number(readScalar(view, start + offset, scalar)) * (isFraction ? most : 1);
      samples[index++] = Math.min(Math.max(Math.round(value), 0), most);
    }
  }
  const colorType = COLOUR_TYPES[channels - 1];
  const png = Object.assign(new PNG(), { width, height, data: Buffer.from(samples.buffer) });
  return PNG.sync.write(png, {
    bitDepth: depth,
    colorType,
    inputColorType: colorType,
    inputHasAlpha: channels % 2 === 0,
  });
}
