// The thread between a blocked caller and the compiler's thread. It replies to every call, whatever becomes of that one.
import { parentPort, workerData } from 'node:worker_threads';
import type { Call } from '../../runtime/replay/calls.ts';
import { createPool, type Pool } from '../build/pool.ts';
import type { Link, Reply } from './blocking.ts';

const { port, signal }: Link = workerData;
let pool: Pool | undefined;

async function replyTo(call: Call): Promise<Reply> {
  try {
    pool ??= await createPool(new URL('calls.js', import.meta.url).href, 1);
    return { answered: await pool('answer', call) };
  } catch (error) {
    pool = undefined;
    return { error };
  }
}

port.on('message', async (call: Call) => {
  port.postMessage(await replyTo(call));
  Atomics.store(signal, 0, 1);
  Atomics.notify(signal, 0);
});
parentPort?.postMessage('ready');
