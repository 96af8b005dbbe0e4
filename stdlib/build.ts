// Writes the library's two tables beside this script's compiled form: `node dist/stdlib/build.js`. That completes the
// compiler, so its fingerprint is taken here too.
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { sep } from 'node:path';
import { CompileError } from '../compiler/source/diagnostics.ts';
import { compileLibrary } from './compile.ts';
import { generateMathSources } from './math/generate/index.ts';

const SOURCES = new URL('../../stdlib/', import.meta.url);
const BUILT = new URL('../', import.meta.url);

function pathsBelow(folder: URL, pattern: RegExp): string[] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((path) => path.replaceAll(sep, '/'))
    .filter((path) => pattern.test(path))
    .sort();
}

function readSources(): Map<string, string> {
  const written = pathsBelow(SOURCES, /\.(cl|h)$/).map(
    (path) => [`stdlib/${path}`, readFileSync(new URL(path, SOURCES), 'utf8').replaceAll('\r', '')] as const,
  );
  const generated = Object.entries(generateMathSources()).map(([name, text]) => [`stdlib/math/${name}`, text] as const);
  return new Map([...written, ...generated]);
}

/** Gives the text that it has written. */
function writeModule(file: string, name: string, value: string | Readonly<Record<string, string>>): string {
  // The time to load a table follows its size, and it has many double quotes.
  const quoted = (text: string): string => `'${text.replace(/[\\']/g, '\\$&').replaceAll('\n', '\\n')}'`;
  const entries = (): string[] => Object.entries(value).map(([key, text]) => `${JSON.stringify(key)}:${quoted(text)}`);
  const text = `export const ${name} = ${typeof value === 'string' ? quoted(value) : `{${entries().join()}}`};\n`;
  writeFileSync(new URL(`stdlib/${file}.generated.js`, BUILT), text);
  return text;
}

function fingerprintWith(tables: readonly string[]): string {
  const hash = createHash('sha256').update(tables.join(''));
  // The manifest pins Binaryen.
  const paths = ['../package.json', ...pathsBelow(BUILT, /^(bin|compiler|runtime)\/.*(?<!\.generated)\.js$/)];
  for (const path of paths) hash.update(readFileSync(new URL(path, BUILT)));
  return hash.digest('hex');
}

try {
  const { builtins, definitions } = compileLibrary(readSources());
  const tables = [writeModule('builtins', 'builtins', builtins), writeModule('archive', 'definitions', definitions)];
  writeModule('fingerprint', 'fingerprint', fingerprintWith(tables));
} catch (error) {
  if (!(error instanceof CompileError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
