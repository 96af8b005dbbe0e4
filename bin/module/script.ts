// The module that stands for a program: an async function for each kernel, and `load` as the default export.
// Nothing is fetched until the first call, so importing the module has no effect and needs no top-level await.
import type { KernelSignature, Parameter } from '../../runtime/format/manifest.ts';
import type { WasmLocation } from './locations.ts';
import { BANNER } from '../../compiler/source/banner.ts';
import { exportList, isExportable, localName } from './names.ts';

export const FORMATS = ['esm', 'cjs'] as const;
export type Format = (typeof FORMATS)[number];

/** What makes a module import nothing. */
interface Standalone {
  readonly format: Format;
  /** Statements that declare `clwasm`, which has the exports of that package. */
  readonly runtime: string;
}

/** Workers are started from the text of a function, where a coverage tool's counters would be undefined. */
const NO_TOOLS = '/* eslint-disable */\n/* istanbul ignore file */';

function mentionsStruct(parameter: Parameter): boolean {
  let type = parameter.kind === 'value' ? parameter.type : 'pointee' in parameter ? parameter.pointee : undefined;
  while (type?.kind === 'array') type = type.element;
  return type !== undefined && 'fields' in type;
}

/** CommonJS has them in the form from which Node learns their names, so that `import` finds them too. */
function exportsOf(names: readonly string[], format: Format): string {
  if (format === 'esm') return `export default load;\n${exportList(names)}`;
  const lines = names.map((name) => `exports.${name} = ${localName(name)};`);
  return ['Object.defineProperty(exports, "__esModule", { value: true });', 'exports.default = load;', ...lines].join(
    '\n',
  );
}

export function moduleScript(
  kernels: readonly KernelSignature[],
  { expression, prelude }: WasmLocation,
  standalone?: Standalone,
): string {
  const format = standalone?.format ?? 'esm';
  // The code for structs is a good part of a small bundle, so only a program that has any uses it.
  const hasStructs = kernels.some(({ parameters }) => parameters.some(mentionsStruct));
  const names = kernels.map(({ name }) => name).filter(isExportable);
  const opening = standalone
    ? [BANNER, NO_TOOLS, ...(format === 'cjs' ? ['"use strict";'] : []), standalone.runtime.trim()]
    : [BANNER, 'import * as clwasm from "clwasm";'];
  const load = `function load(options) {
  if (program && !options && !ready?.isDisposed) return program;
  ready = undefined;
  const loading = clwasm.load(options?.source ?? ${expression}, options)
    .then((loaded) => Object.assign(loaded, { structs: ${hasStructs ? 'clwasm.structsOf(loaded)' : '{}'} }));
  // After a failure, as after dispose(), the next call loads again.
  loading.then(
    (loaded) => program === loading && (ready = loaded),
    () => program === loading && (program = undefined),
  );
  return (program = loading);
}`;
  const functions = names.map(
    (name) => `const ${localName(name)} = async (...values) => (await load()).kernels.${name}(...values);`,
  );
  const sections = [
    opening.join('\n'),
    prelude,
    'let program, ready;',
    load,
    standalone && 'load.runtime = clwasm;',
    functions.join('\n'),
    exportsOf(names, format),
  ];
  return `${sections.filter(Boolean).join('\n\n')}\n`;
}
