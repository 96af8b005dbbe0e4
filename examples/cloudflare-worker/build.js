import clwasm from 'clwasm/esbuild';
import { build } from 'esbuild';

await build({
  entryPoints: ['worker.js'],
  outdir: 'dist',
  bundle: true,
  minify: true,
  format: 'esm',
  // With this condition the bundle imports the .wasm, since workerd compiles no bytes while it serves.
  conditions: ['workerd'],
  assetNames: '[name]',
  plugins: [clwasm()],
});
