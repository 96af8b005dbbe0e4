// The ES module that stands for a program: an async function for each kernel, and `load` as the default export.
// Nothing is fetched until the first call, so importing the module has no effect and needs no top-level await.
import type { Manifest } from '../../runtime/format/manifest.ts';
import { BANNER, exportList, isExportable, localName, quote } from './names.ts';

/** How the module finds its `.wasm`. */
export interface WasmLocation {
  /** Gives what `load()` takes. It is evaluated when the program is loaded. */
  readonly expression: string;
  /** Statements that the expression needs before it. */
  readonly prelude?: string;
}

/** A file beside the module, in the one form that bundlers and deployment tracers look for. */
export function besideModule(fileName: string): WasmLocation {
  const escaped = fileName.replace(/[%#?\\\p{Cc}]| $/gu, encodeURIComponent);
  return { expression: `new URL(${quote(`./${escaped}`)}, import.meta.url)` };
}

export function moduleScript({ kernels }: Manifest, { expression, prelude }: WasmLocation): string {
  const names = kernels.map(({ name }) => name).filter(isExportable);
  const functions = names.map(
    (name) => `const ${localName(name)} = async (...values) => (await load()).kernels.${name}(...values);`,
  );
  return `${BANNER}
import { load as loadProgram } from "clwasm";
${prelude ? `${prelude}\n` : ''}
let program;

export default function load(options) {
  if (program && !options) return program;
  const loading = loadProgram(options?.source ?? ${expression}, options);
  // A failure is not kept, so that the next call tries again.
  loading.catch(() => {
    if (program === loading) program = undefined;
  });
  return (program = loading);
}

${functions.join('\n')}

${exportList(names)}
`;
}
