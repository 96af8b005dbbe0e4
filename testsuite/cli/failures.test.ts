// Kernels that trap or hang.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { compile } from '../../compiler/index.ts';
import { load } from '../../runtime/index.ts';
import { COMMAND, substituting } from './processes.ts';
import { clwasm, enterFolder } from './terminal.ts';

const STRAY = `__attribute__((noinline)) void put(global int *p, int i) {
  p[i] = 1;
}
kernel void stray(global int *out, int near, int far) {
  out[get_global_id(0)] = out[near];
  put(out, far);
}`;

test('a trap says to try --sanitize, and names its line under -g', async () => {
  enterFolder({ 'k.cl': STRAY, 'talks.cl': STRAY.replace('put(out', 'printf("before\\n"); put(out') });
  const run = (words) => clwasm(`run --global 1 ${words}`);
  expect((await run('k.cl 0 500000000')).log).toContain('failed: memory access out of bounds; try --sanitize\n');
  expect((await run('k.cl -g 500000000 0')).log).toContain('out of bounds at k.cl:5; try --sanitize\n');
  expect(await run('talks.cl -g 0 500000000')).toMatchObject({
    status: 1,
    out: 'before\n',
    log: expect.stringContaining('out of bounds at talks.cl:2;'),
  });
});

test('a trap on a worker names its line too', async () => {
  const { kernels } = await load(compile(STRAY, { fileName: 'k.cl', buildOptions: '-g' }).wasm, { threads: 2 });
  const launch = kernels.stray({ global: [1], signal: new AbortController().signal }, new Int32Array(1), 0, 5e8);
  await expect(launch).rejects.toThrow('out of bounds at k.cl:2;');
});

test.skipIf(process.platform === 'win32')(
  'a kernel that hangs shows what it printed when it is interrupted',
  async () => {
    const source = 'kernel void k(global int *x) { printf("at %d\\n", x[0]); while (x[0] != 1) x[0] += 2; }';
    enterFolder({ 'k.wasm': compile(source, { sanitize: true }).wasm });
    // Says when the launch has begun, and it has had a moment to print.
    const watcher = `import { Worker as Real } from 'worker_threads';
    export class Worker extends Real {
      constructor(script, options) {
        super(script, { ...options, execArgv: [] });
        this.once('message', ({ words, buffer }) => setInterval(() => words[buffer / 4] && console.error(), 200));
      }
    }`;
    const words = [
      '--import',
      substituting('node:worker_threads', watcher),
      COMMAND,
      'run',
      'k.wasm',
      '--global',
      '1',
      'x=4',
    ];
    const child = spawn(process.execPath, words);
    onTestFinished(() => void child.kill('SIGKILL'));
    await once(child.stderr, 'data');
    child.kill('SIGINT');
    expect(await Promise.all([text(child.stdout), once(child, 'exit')])).toEqual(['at 4\n', [null, 'SIGINT']]);
  },
);
