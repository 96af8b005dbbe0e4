// Starts threads as a C library would: each is an instance with a stack of its own, in one memory.
import { readFileSync } from 'node:fs';
import { Worker, isMainThread, workerData } from 'node:worker_threads';

const [THREADS, PAGE] = [3, 65536];
const instantiate = ({ module, memory }) => new WebAssembly.Instance(module, { env: { memory } }).exports;

if (isMainThread) {
  const module = new WebAssembly.Module(readFileSync('threads.wasm'));
  const memory = new WebAssembly.Memory({ initial: 16, maximum: 16, shared: true });
  const { counted } = instantiate({ module, memory });
  const arrived = new Int32Array(new SharedArrayBuffer(4));
  const start = (_, index) => new Worker(new URL(import.meta.url), { workerData: { module, memory, arrived, index } });
  await Promise.all(
    Array.from({ length: THREADS }, start).map((worker) => new Promise((end) => worker.on('exit', end))),
  );
  console.log([0, 1, 2, 3].map(counted).join());
} else {
  const { share, __stack_pointer } = instantiate(workerData);
  __stack_pointer.value = (16 - workerData.index) * PAGE;
  Atomics.add(workerData.arrived, 0, 1);
  while (Atomics.load(workerData.arrived, 0) < THREADS);
  if (share(workerData.index, THREADS) !== 0) throw new Error('a launch failed');
}
