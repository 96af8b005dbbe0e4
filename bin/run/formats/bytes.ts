// A file of any other name holds the bytes as the kernel sees them, unless it evidently holds something else.
import { dataSize } from '../../../runtime/format/launch.ts';
import { bytesOf } from '../../../runtime/memory/heap.ts';
import { InputError, warn } from '../../failure.ts';
import type { Data } from '../numbers.ts';
import type { Input, Saved } from './index.ts';

/** Formats that people have their data in, each with the one to save it in. */
const FOREIGN: readonly (readonly [names: RegExp, instead: string])[] = [
  [/\.(xls[xmb]?|ods|numbers)$/i, '.csv'],
  [/\.(npz|mat|h5|hdf5|parquet|pkl|pt)$/i, '.npy'],
  [/\.(jpe?g|gif|bmp|tiff?|webp|heic|avif|exr|p[bgpn]m)$/i, '.png'],
];

export async function read(input: Input): Promise<Data> {
  const { path, bytes, element, name } = input;
  const size = dataSize(element);
  const [, instead] = FOREIGN.find(([names]) => names.test(path)) ?? [];
  if (instead) {
    const message = `'${path}' is not decoded: save it as ${instead}, or name it .bin if its bytes are meant`;
    if (size > 1) throw new InputError(message);
    warn(message);
  }
  if (size > 1 && !/\.(bin|raw)$/i.test(path) && isTextOfNumbers(bytes))
    return (await import('./table/index.ts')).read(input);
  if (bytes.length === 0 || bytes.length % size !== 0) {
    throw new InputError(`'${path}' has ${bytes.length} bytes, and '${name}' takes whole elements of ${size}`);
  }
  return { element, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length) };
}

/** As in the `.dat` and `.out` files of numpy, MATLAB and Fortran: no control character, and a whole line of numbers. */
function isTextOfNumbers(bytes: Uint8Array): boolean {
  if (bytes.some((byte) => byte < 9 || (byte > 13 && byte < 32))) return false;
  return /^[ \t]*[-+]?\.?\d[-+\d.,;eEdD \t]*[\r\n]/m.test(new TextDecoder().decode(bytes.subarray(0, 2 ** 20)));
}

export const write = ({ data }: Saved): Uint8Array => bytesOf(data.view);
