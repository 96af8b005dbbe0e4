// dist/ is the whole function: zip it, and set the handler to `handler.handler`.
import clwasm from 'clwasm/esbuild';
import { build } from 'esbuild';

await build({
  entryPoints: ['handler.js'],
  outfile: 'dist/handler.mjs',
  bundle: true,
  minify: true,
  platform: 'node',
  format: 'esm',
  plugins: [clwasm()],
});
