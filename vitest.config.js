import { relative, resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

/** Tests name the sources and get what is built from them: the code that ships, which Node runs faster than Vite does. */
const builtModules = {
  name: 'built-modules',
  enforce: 'pre',
  resolveId(name, importer) {
    if (!importer || !name.startsWith('.')) return null;
    const path = relative(import.meta.dirname, resolve(importer, '..', name));
    if (!/^(bin|compiler|runtime|stdlib)[\\/].*\.ts$/.test(path)) return null;
    return resolve(import.meta.dirname, 'dist', path.replace(/\.ts$/, '.js')).replaceAll('\\', '/');
  },
};

export default defineConfig({
  plugins: [builtModules],
  test: {
    include: ['testsuite/**/*.test.ts'],
    // It has its own dependencies and its own command.
    exclude: ['testsuite/hosts/**'],
    globalSetup: ['testsuite/fresh-build.ts'],
    server: { deps: { external: [/\/dist\/(bin|compiler|runtime|stdlib)\//] } },
    // A test that wants the cache gives it a folder of its own, and one that wants threads asks for them.
    env: { CLWASM_CACHE: '0', CLWASM_JOBS: '1' },
    // Importing Binaryen takes a second, so the files of one worker share their modules.
    isolate: false,
    // The default leaves one core idle, which is half of a small machine.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
