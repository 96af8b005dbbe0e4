import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { project, run, tool } from './programs.ts';

test('publint has nothing to say about the tarball', async () => {
  expect(await run(project, tool('publint'), '--strict', inject('tarball'))).toContain('All good');
});

test('arethetypeswrong finds the types of every entry point', async () => {
  // It ends with a failure at any problem. The profile is that of a package without CommonJS.
  const configuration = join(import.meta.dirname, '../../.attw.json');
  const report = await run(project, tool('attw'), '--config-path', configuration, inject('tarball'));
  expect(report).toContain('"clwasm/webpack"');
});
