// One binary and its generated module, on each host.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { ISOLATION, reportOf, serve } from './browser.ts';
import { folderWith, project, run, startWorkerd, tool } from './programs.ts';
import { expectedWithCl } from './report.ts';

const MEGABYTE = 2 ** 20;

test.each([
  [`Node ${process.versions.node}`, process.execPath, []],
  ['the current Node', tool('node'), []],
  ['Deno, allowed only to read', tool('deno'), ['run', '--allow-read', '--no-prompt']],
  ['Bun', tool('bun'), ['--no-install']],
])('%s runs kernels on threads, and then exits', async (_host, program, words) => {
  expect(JSON.parse(await run(project, program, ...words, 'command.js'))).toEqual(expectedWithCl());
});

test('Node needs no more memory after 10,000 requests than after 2,000', async () => {
  const samples = JSON.parse(await run(project, process.execPath, '--expose-gc', 'many-requests.js'));
  expect(samples[9].kernel).toBe(samples[1].kernel);
  expect(samples[9].script - samples[1].script).toBeLessThan(MEGABYTE / 2);
});

describe('workerd', () => {
  const config = `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      sockets = [(name = "http", service = "main")],
      services = [(name = "main", worker = (compatibilityDate = "2026-01-01", compatibilityFlags = [FLAGS], modules = [
        (name = "service.js", esModule = embed "service.js"), (name = "kernels.wasm", wasm = embed "kernels.wasm"),
      ]))],
    );`;

  /** Bundles as Wrangler does: the import of the `.wasm` stays one. */
  async function start(flags) {
    const outdir = folderWith({ 'workerd.capnp': config.replace('FLAGS', flags) });
    const settings = {
      bundle: true,
      format: 'esm',
      keepNames: true,
      loader: { '.wasm': 'copy' },
      assetNames: '[name]',
    };
    await build({ ...settings, entryPoints: [join(project, 'service.js')], outdir });
    return startWorkerd(outdir);
  }

  test.each(['', '"nodejs_compat"'])('it runs kernels on one thread, with the flags [%s]', async (flags) => {
    const response = await fetch(await start(flags));
    expect(await response.json()).toEqual(expectedWithCl(/workerd has no threads/));
  });

  test('10,000 concurrent requests get their own answers from one small memory', async () => {
    const origin = await start('');
    const answers = [];
    let next = 0;
    const client = async () => {
      for (let number; (number = next++) < 10_000;) answers[number] = await (await fetch(`${origin}/${number}`)).json();
    };
    await Promise.all(Array.from({ length: 16 }, client));
    expect(answers.map(({ value }) => value)).toEqual(Array.from({ length: 10_000 }, (_, number) => 2 * number + 100));
    expect(answers[9999].memoryBytes).toBe(answers[1999].memoryBytes);
    expect(answers[9999].memoryBytes).toBeLessThan(4 * MEGABYTE);
  });
});

describe('Chromium', () => {
  const runtime = './node_modules/clwasm/dist/runtime';
  const imports = { clwasm: `${runtime}/index.js`, 'clwasm/cl': `${runtime}/cl/index.js` };
  const pages = {
    'page.html': `<script type="importmap">${JSON.stringify({ imports })}</script>
      <script type="module" src="browser.js"></script>`,
    'worker.html': `<script>new Worker('worker.js', { type: 'module' });</script>`,
  };

  // A worker has no import map, so its script is bundled.
  beforeAll(async () => {
    for (const [name, text] of Object.entries(pages)) writeFileSync(join(project, name), text);
    const define = { 'import.meta.url': 'generated' };
    const banner = { js: 'const generated = new URL("gen/", location);' };
    const settings = { bundle: true, minify: true, keepNames: true, format: 'esm', define, banner };
    await build({ ...settings, absWorkingDir: project, entryPoints: ['browser.js'], outfile: 'worker.js' });
  });

  describe.each(Object.keys(pages))('%s', (page) => {
    test('it has threads with the isolation headers', async () => {
      expect(await reportOf(`${await serve(project, ISOLATION)}/${page}`)).toEqual(expectedWithCl());
    });

    test('it has one thread without them', async () => {
      expect(await reportOf(`${await serve(project, {})}/${page}`)).toEqual(expectedWithCl(/cross-origin isolated/));
    });
  });

  test('a page whose policy forbids blob: workers has one thread, and says why', async () => {
    const origin = await serve(project, { ...ISOLATION, 'Content-Security-Policy': "worker-src 'self'" });
    expect(await reportOf(`${origin}/page.html`)).toEqual(expectedWithCl(/workers do not start/));
  });
});
