// One request among many. Their arrays differ in size, which would fragment a poor allocator.
import load, { scale } from './gen/kernels.js';

export async function answer(number) {
  const length = 1 + ((number * 7919) % 20_000);
  const out = new Float32Array(length);
  await scale({ global: [length] }, out, new Float32Array(length).fill(2), number);
  return { value: out[length - 1], memoryBytes: (await load()).memoryBytes };
}
