// Runs on every host, and reports what the kernels gave. `module` is the generated module of kernels.cl.

const PATIENCE_MS = 30_000;

/** Workers join a launch only once they have started, so where they are promised this tries until one has. */
export async function crowdSize(threads, launch) {
  const counts = new Int32Array(3);
  const deadline = Date.now() + PATIENCE_MS;
  do await launch(counts);
  while (counts[1] < 2 && threads() > 1 && Date.now() < deadline);
  return counts[1];
}

async function abortOnProgress(kernel, global) {
  const stopper = new AbortController();
  const launch = { global, local: [1], signal: stopper.signal, onProgress: () => stopper.abort('stopped') };
  return kernel(launch, new Int32Array(3)).catch((reason) => reason);
}

async function concurrentCalls(scale) {
  const calls = Array.from({ length: 20 }, async (_, factor) => {
    const out = new Float32Array(1000);
    await scale({ global: [1000] }, out, new Float32Array(1000).fill(2), factor);
    return out[999];
  });
  return Promise.all(calls);
}

export async function probe(module, options) {
  let printed = '';
  const program = await module.default({ ...options, print: (text) => (printed += text) });
  const { kernels, structs } = program;

  const sum = program.allocate(Int32Array, 1);
  await module.total({ global: [7 << 16], local: [64] }, sum, { localSize: 256 });
  const particles = structs.Particle.pack([{ tag: -1, position: [1, 2, 3], count: 1n << 40n }]);
  await kernels.advance({ global: [1] }, particles, { tag: 0, position: [0.5, 0.5, 0.5], count: 1n });
  const [{ tag, position, count }] = structs.Particle.unpack(particles);
  const sampled = new Float32Array(1);
  const image = { data: Float32Array.of(2, 4), width: 2, height: 1, format: { order: 'R' } };
  await kernels.sample({ global: [1] }, sampled, image, { filter: 'linear' });
  await kernels.greet({ global: [1] }, 7);

  const crowd = await crowdSize(
    () => program.threading.threads,
    (counts) => kernels.crowd({ global: [200], local: [1] }, counts),
  );
  const aborted = await (crowd > 1 ? abortOnProgress(kernels.forever, [1]) : abortOnProgress(kernels.crowd, [1e7]));
  const scaled = await concurrentCalls(module.scale);
  const values = { sum: sum[0], particle: [tag, position, `${count}`], sampled: sampled[0], printed, aborted, scaled };
  return { values, crowd, threading: program.threading };
}
