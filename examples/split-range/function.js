// The function to deploy. It computes the band of rows that a request names, and keeps nothing between requests.
import { mandelbrot } from './dist/mandelbrot.js';

export async function handler({ size, firstRow, rows }) {
  const steps = new Uint16Array(size * rows);
  await mandelbrot({ global: [size, rows], offset: [0, firstRow] }, steps, size);
  return steps;
}
