// The ES module that stands for a program: an async function for each kernel, and `load` as the default export.
// Nothing is fetched until the first call, so importing the module has no effect and needs no top-level await.
import type { Manifest, Parameter } from '../../runtime/format/manifest.ts';
import { hostKernels } from '../signature.ts';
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

function mentionsStruct(parameter: Parameter): boolean {
  let type = parameter.kind === 'value' ? parameter.type : 'pointee' in parameter ? parameter.pointee : undefined;
  while (type?.kind === 'array') type = type.element;
  return type !== undefined && 'fields' in type;
}

export function moduleScript(manifest: Manifest, { expression, prelude }: WasmLocation): string {
  const kernels = hostKernels(manifest);
  // The code for structs is a good part of a small bundle, so only a program that has any imports it.
  const structs = kernels.some(({ parameters }) => parameters.some(mentionsStruct)) ? 'structsOf(loaded)' : undefined;
  const names = kernels.map(({ name }) => name).filter(isExportable);
  const functions = names.map(
    (name) => `const ${localName(name)} = async (...values) => (await load()).kernels.${name}(...values);`,
  );
  return `${BANNER}
import { load as loadProgram${structs ? ', structsOf' : ''} } from "clwasm";
${prelude ? `${prelude}\n` : ''}
let program;

export default function load(options) {
  if (program && !options) return program;
  const loading = loadProgram(options?.source ?? ${expression}, options)
    .then((loaded) => Object.assign(loaded, { structs: ${structs ?? '{}'} }));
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
