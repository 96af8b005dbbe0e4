// Node takes up to a millisecond to load a module, and the runtime should add little to the start of a process. So
// after `tsc`, what `load()` needs goes into one file and the host API into another. Each module in dist/runtime/ then
// only exports from those two: whoever imports one, there is one worker pool and one `CLError`.
import { readdirSync } from 'node:fs';
import { defineConfig } from 'rolldown';

const modules = readdirSync('runtime', { recursive: true })
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => path.endsWith('.ts'));

export default defineConfig({
  input: Object.fromEntries(modules.map((path) => [path.slice(0, -'.ts'.length), `runtime/${path}`])),
  preserveEntrySignatures: 'strict',
  output: {
    dir: 'dist/runtime',
    chunkFileNames: '[name].js',
    minifyInternalExports: false,
    comments: false,
    // Names and lines stay readable in a stack trace. Folding constants makes the bundles of users smaller.
    minify: { compress: true, mangle: false, codegen: { removeWhitespace: false } },
    codeSplitting: { groups: [{ name: 'core', test: /runtime[\\/](?!cl[\\/]|.*runtime[\\/])/ }, { name: 'host-api' }] },
  },
});
