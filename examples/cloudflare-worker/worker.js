import { convertIndexedToRgb, decode, encode } from 'fast-png';
import { edges } from './edges.cl';

/** Throws unless the bytes are a PNG of 8 or 16 bits a sample, or with a palette. */
function readImage(bytes) {
  const png = decode(bytes);
  if (png.depth < 8 && !png.palette) throw new Error(`${png.depth} bits a sample are too few`);
  const samples = png.palette ? convertIndexedToRgb(png) : png.data;
  const { width, height } = png;
  const channels = samples.length / (width * height);
  const data = new samples.constructor(4 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    for (let part = 0; part < 3; part++) data[4 * pixel + part] = samples[channels * pixel + (channels < 3 ? 0 : part)];
  }
  return { data, width, height };
}

export default {
  async fetch(request) {
    let picture;
    try {
      picture = readImage(await request.arrayBuffer());
    } catch (error) {
      return new Response(`Post a PNG image: ${error.message}\n`, { status: 400 });
    }
    const { width, height } = picture;
    const data = new Uint8Array(width * height);
    await edges({ global: [width, height] }, picture, data);
    return new Response(encode({ data, width, height, channels: 1 }), { headers: { 'Content-Type': 'image/png' } });
  },
};
