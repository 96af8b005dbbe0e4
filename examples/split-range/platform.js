// Stands in for a serverless platform: each invocation runs in a new process, which shares no memory with the others.
import { fork } from 'node:child_process';
import { handler } from './function.js';

export function invoke(request) {
  const instance = fork(import.meta.filename, { serialization: 'advanced' });
  instance.send(request);
  return new Promise((resolve, reject) => {
    instance.once('message', resolve);
    instance.once('close', (status) => reject(new Error(`an instance ended with status ${status}`)));
  });
}

if (process.argv[1] === import.meta.filename) {
  process.once('message', async (request) => process.send(await handler(request)));
}
