// Each example is copied into the installed project, and built by its own script.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode, encode } from 'fast-png';
import { expect, test, vi } from 'vitest';
import { ISOLATION, newPage, serve } from './browser.ts';
import { deploy, folderWith, run } from './programs.ts';
import { startWorkerd } from './servers.ts';

async function built(name) {
  const folder = folderWith({});
  const filter = (path) => !/(node_modules|dist)$/.test(path);
  cpSync(join(import.meta.dirname, '../../examples', name), folder, { recursive: true, filter });
  await run(folder, 'npm', 'run', 'build');
  return folder;
}

test('the Cloudflare Worker finds the edge in a PNG, and refuses what is not one', async () => {
  const origin = await startWorkerd(await built('cloudflare-worker'));
  const rows = (row) => Uint8Array.from([...row, ...row, ...row]);
  const data = rows([0, 0, 0, 200, 200, 200].flatMap((gray) => [gray, gray, gray]));
  const response = await fetch(origin, { method: 'POST', body: encode({ data, width: 6, height: 3, channels: 3 }) });
  expect([...decode(await response.arrayBuffer()).data]).toEqual([...rows([0, 0, 200, 200, 0, 0])]);
  expect((await fetch(origin, { method: 'POST', body: 'text' })).status).toBe(400);
});

test('the Lambda handler is one file, and prices options from a folder without node_modules', async () => {
  const folder = await built('lambda');
  expect(readdirSync(join(folder, 'dist'))).toEqual(['handler.mjs']);
  const { calls } = JSON.parse(await run(deploy(folder), process.execPath, 'invoke.js'));
  // From the same formula in double precision.
  expect(calls).toEqual([16.6994, 10.4506, 6.0401].map((price) => expect.closeTo(price, 3)));
});

test('the split range equals the single run', async () => {
  // The Mandelbrot set has an area of 1.5066.
  expect(await run(await built('split-range'), 'npm', 'start')).toMatch(
    /Part 1 is tried again[^]*4 instances gave the same picture.* 1\.51\./,
  );
});

test('the live page draws, marks the error in an edit, outlives a kernel that hangs, and keeps the mended one', async () => {
  const origin = await serve(join(await built('live-page'), 'dist'), ISOLATION);
  const page = await newPage();
  const pixel = () =>
    page.locator('canvas').evaluate((canvas) => [...canvas.getContext('2d').getImageData(5, 5, 1, 1).data]);
  await page.setViewportSize({ width: 1360, height: 572 });
  await page.goto(origin);
  await page.getByText(/\d ms a frame/).waitFor();
  expect((await pixel())[3]).toBe(255);

  const source = readFileSync(join(import.meta.dirname, '../../examples/live-page/picture.cl'), 'utf8');
  const edit = (from, to) => page.getByRole('textbox').fill(source.replace(from, to));
  await edit('cos(t + phase)', 'cos(t + faze)');
  await page.getByText('Compiling…').waitFor();
  await page.getByText(/picture\.cl:5:\d+: error: .*'faze'/).waitFor();
  expect(await page.locator('.cm-lintRange-error').textContent()).toBe('faze');
  await edit('int steps = 0;', 'int steps = 0; while (*(volatile global int *)pixels != 7) {}');
  await page.getByText('The kernel has not returned.').waitFor();
  await edit(/convert_uchar4_sat.*;/, '(uchar4)(x, y + 1, 3, 255);');
  await page.getByText('No errors.').waitFor();
  await page.reload();
  await page.getByText('No errors.').waitFor();
  await vi.waitFor(async () => expect(await pixel()).toEqual([5, 6, 3, 255]), { timeout: 60_000 });
});
