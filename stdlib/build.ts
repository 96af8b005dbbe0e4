// Writes the archive beside this script's compiled form: `node dist/stdlib/build.js`.
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { sep } from 'node:path';
import { CompileError } from '../compiler/source/diagnostics.ts';
import { compileLibrary } from './compile.ts';
import { generateMathSources } from './math/generate/index.ts';

const SOURCES = new URL('../../stdlib/', import.meta.url);
const ARCHIVE = new URL('archive.generated.js', import.meta.url);

function readSources(): Map<string, string> {
  const written = readdirSync(SOURCES, { recursive: true, encoding: 'utf8' })
    .map((path) => path.replaceAll(sep, '/'))
    .filter((path) => /\.(cl|h)$/.test(path))
    .sort()
    .map((path) => [`stdlib/${path}`, readFileSync(new URL(path, SOURCES), 'utf8').replaceAll('\r', '')] as const);
  const generated = Object.entries(generateMathSources()).map(([name, text]) => [`stdlib/math/${name}`, text] as const);
  return new Map([...written, ...generated]);
}

try {
  const tables = Object.entries(compileLibrary(readSources()));
  writeFileSync(
    ARCHIVE,
    tables.map(([name, table]) => `export const ${name} = ${JSON.stringify(table, null, 1)};\n`).join(''),
  );
} catch (error) {
  if (!(error instanceof CompileError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
