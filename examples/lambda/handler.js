import load from './price.cl';

// An instance loads the program once, as it starts, and its invocations share it.
const { kernels, structs } = await load();

export async function handler({ market, options }) {
  const calls = new Float32Array(options.length);
  await kernels.price({ global: [options.length] }, structs.Option.pack(options), market, calls);
  return { calls: [...calls] };
}
