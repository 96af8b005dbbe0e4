// A step of the package's build: writes the files that `clwasm cflags` names, and the bundles that those take in.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build, type BuildOptions } from 'rolldown';
import { FUNCTIONS } from '../../runtime/c/functions.ts';
import { clGetExtensionFunctionAddress } from '../../runtime/cl/index.ts';
import { FILES } from './files.ts';

/** The built files are folded by who loads them under Node, and would bring along much else. */
const source = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

/** A script of ASCII alone, since a page may be in any encoding, that defines `exports`. */
async function bundle(path: string, options: BuildOptions = {}): Promise<string> {
  const { output } = await build({
    ...options,
    input: source(path),
    output: { format: 'cjs', strict: true, minify: true, codeSplitting: false },
    write: false,
  });
  return output[0].code.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** emcc expands what stands in triple braces as it links, in this folder. */
const RUNTIME = `#preprocess
#if ENVIRONMENT_MAY_BE_NODE && !EXPORT_ES6
// In a package of ES modules, Node does not give a .js file what Emscripten's script expects.
if (typeof require === 'undefined' && globalThis.process?.getBuiltinModule) {
  var __filename = process.getBuiltinModule('url').fileURLToPath(/file:.*(?=:\\d+:\\d+)/.exec(new Error().stack)[0]);
  var __dirname = process.getBuiltinModule('path').dirname(__filename);
  var require = process.getBuiltinModule('module').createRequire(__filename);
}
#endif
function clwasmRuntime() {
  const exports = {};
  (() => {
{{{ read(process.cwd() + '/runtime-bundle.generated.js') }}}
  })();
  return exports;
}
`;

/** Binaryen is large, and comes from its own package. Its one module becomes the body of a function. */
const COMPILER = `#preprocess
async function clwasmCompiler(findFile) {
  const binaryen = await (async (binaryenUrl) => {
    'use strict';
{{{
  read(process.getBuiltinModule('module').createRequire(process.cwd() + '/').resolve('binaryen'))
    .replaceAll('import.meta.url', 'binaryenUrl')
    .replace(/export\\{([\\w$]+) as default\\};\\s*$/, 'return $1;')
}}}
  })(globalThis.process?.execPath);
  const exports = {};
  ((require) => {
{{{ read(process.cwd() + '/compiler-bundle.generated.js') }}}
  })((name) => (name === 'binaryen' ? binaryen : (globalThis.process?.getBuiltinModule?.(name) ?? {})));
  return exports.compilerFor(findFile);
}
`;

const signatures = Object.entries(FUNCTIONS).map(([name, { signature }]) => [name, signature]);
const constants = Object.entries({
  SIGNATURES: Object.fromEntries(signatures),
  EXTENSIONS: Object.keys(FUNCTIONS).filter((name) => clGetExtensionFunctionAddress(name)),
}).map(([name, value]) => `const ${name} = ${JSON.stringify(value, null, 1)};\n`);
const { output: library } = await build({ input: source('bin/emscripten/library.ts'), write: false });

const contents = {
  [FILES.library]: `{\n${constants.join('')}${library[0].code}}\n`,
  [FILES.runtime]: RUNTIME,
  [FILES.compiler]: COMPILER,
  'runtime-bundle.generated.js': await bundle('runtime/c/index.ts'),
  'compiler-bundle.generated.js': await bundle('bin/emscripten/compiler.ts', { external: [/^node:/, 'binaryen'] }),
  // An archive with nothing in it, for the makefiles that say -lOpenCL.
  'libOpenCL.a': '!<arch>\n',
};
for (const [name, content] of Object.entries(contents)) writeFileSync(new URL(name, import.meta.url), content);
