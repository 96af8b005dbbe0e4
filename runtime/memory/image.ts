// The layout of images, and the descriptor through which a kernel finds one.
import { IMAGE } from '../format/image.ts';
import { type ImageFormat, orderConstant, pixelBytes, typeConstant } from '../format/pixels.ts';
import type { Heap } from './heap.ts';

/** Dimensions that an image lacks hold 1. */
export interface ImageLayout {
  readonly format: ImageFormat;
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  readonly layers: number;
  readonly rowPitch: number;
  readonly slicePitch: number;
}

export function writeDescriptor(heap: Heap, address: number, pixels: number, layout: ImageLayout): void {
  const fields: Record<keyof typeof IMAGE, number> = {
    ...layout,
    pixels,
    pixelPitch: pixelBytes(layout.format),
    channelOrder: orderConstant(layout.format.order),
    channelType: typeConstant(layout.format.type),
  };
  for (const name of Object.keys(IMAGE) as (keyof typeof IMAGE)[])
    heap.words[(address + IMAGE[name]) / 4] = fields[name];
}
