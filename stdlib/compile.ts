// Compiles the library's sources with the compiler's own stages, into two tables: signatures and definitions.
import { checkLibrary } from '../compiler/check/index.ts';
import type { IrModule } from '../compiler/ir/nodes.ts';
import { printFunction, printVariable } from '../compiler/ir/text/print.ts';
import { verifyFunction } from '../compiler/ir/verify.ts';
import { qualifyInternals, referencesOf, symbolOf } from '../compiler/link/symbols.ts';
import { lower } from '../compiler/lower/index.ts';
import { FORMAT_TABLE, STATUS } from '../compiler/object-file/abi.ts';
import { cleanUp } from '../compiler/optimize/index.ts';
import { PassRunner } from '../compiler/optimize/runner.ts';
import { type BuildOptions, type MacroOption, parseBuildOptions } from '../compiler/options/index.ts';
import { parse } from '../compiler/parse/index.ts';
import { preprocess } from '../compiler/preprocess/index.ts';
import { IS_KNOWN, IS_SHARED } from '../compiler/sanitize/shadows.ts';
import { CompileError, type Diagnostic, Diagnostics } from '../compiler/source/diagnostics.ts';
import {
  CHILD,
  CHILDREN,
  DEVICE_EVENT,
  DEVICE_EVENT_BYTES,
  MAX_DEVICE_EVENTS,
} from '../runtime/format/device-queue.ts';
import { IMAGE } from '../runtime/format/image.ts';
import {
  GUARD_BYTES,
  LAUNCH,
  MAX_ALIGNMENT,
  MAX_GROUP_SIZE,
  MAX_LOCAL_BYTES,
  MAY_READ,
  MAY_WRITE,
} from '../runtime/format/launch.ts';
import { PIPE } from '../runtime/format/pipe.ts';
import { PRINTF } from '../runtime/format/printf.ts';
import { expandTemplates } from './templates.ts';
import type * as Archive from './archive.d.ts';
import type * as Signatures from './builtins.d.ts';

type Tables = typeof Archive & typeof Signatures;

const ATTRIBUTE_MACROS: readonly MacroOption[] = [
  { name: 'elementwise', body: '__attribute__((__elementwise__))' },
  { name: 'elementwise_as(name)', body: '__attribute__((__elementwise__(name)))' },
  { name: 'broadcast', body: '__attribute__((__broadcast__))' },
  { name: 'yields', body: '__attribute__((__yields__))' },
  { name: 'since(version)', body: '__attribute__((__since__(version)))' },
];

const FUSED = ['fma.float.float.float', 'fma.double.double.double'];

const SIZE_MACROS = Object.entries({
  GUARD_BYTES,
  MAX_ALIGNMENT,
  MAX_LOCAL_BYTES,
  MAY_READ,
  MAY_WRITE,
  IS_KNOWN,
  IS_SHARED,
  MAX_GROUP_SIZE,
  MAX_DEVICE_EVENTS,
  DEVICE_EVENT_BYTES,
}).map(([name, size]) => ({
  name,
  body: `${size}`,
}));

/** `LAUNCH.workDimensions` becomes `LAUNCH_WORK_DIMENSIONS`. */
function formatMacros(): MacroOption[] {
  return Object.entries({ LAUNCH, IMAGE, PRINTF, PIPE, CHILDREN, CHILD, DEVICE_EVENT, STATUS, FORMAT_TABLE }).flatMap(
    ([prefix, table]) =>
      Object.entries(table).map(([key, value]) => ({
        name: `${prefix}_${key.replace(/(?<=[a-z])[A-Z]/g, '_$&').toUpperCase()}`,
        body: `(${value})`,
      })),
  );
}

/** `files` holds the sources and their headers by path. Any diagnostic, a warning too, throws a `CompileError`. */
export function compileLibrary(files: ReadonlyMap<string, string>): Tables {
  const diagnostics = new Diagnostics('error');
  const expansions = new Map([...files].map(([name, text]) => [name, expandTemplates({ name, text }, diagnostics)]));
  diagnostics.throwIfErrors();
  const withOriginalLine = (diagnostic: Diagnostic): Diagnostic => {
    const { file = '', line = 0 } = diagnostic;
    return { ...diagnostic, line: expansions.get(file)?.origins[line - 1] ?? diagnostic.line };
  };
  try {
    return compileExpanded(new Map([...expansions].map(([name, { text }]) => [name, text])), diagnostics);
  } catch (error) {
    throw error instanceof CompileError ? new CompileError(error.diagnostics.map(withOriginalLine)) : error;
  }
}

function compileExpanded(files: ReadonlyMap<string, string>, diagnostics: Diagnostics): Tables {
  const options: BuildOptions = {
    ...parseBuildOptions('-cl-std=CL3.0'),
    macros: [...ATTRIBUTE_MACROS, ...formatMacros(), ...SIZE_MACROS],
  };
  const readFile = (path: string): string | undefined => files.get(path);
  const sources = [...files].filter(([name]) => name.endsWith('.cl')).map(([name, text]) => ({ name, text }));
  const trees = sources.map((file) => parse(preprocess(file, options, readFile, diagnostics), options, diagnostics));
  const { translationUnits, index } = checkLibrary(trees, options, diagnostics);
  diagnostics.throwIfErrors();

  const modules = translationUnits.map((checked, position) =>
    qualifyInternals(lower(checked), stemOf(sources[position].name)),
  );
  const definitions = Object.fromEntries(modules.flatMap(printDefinitions));
  for (const reference of modules.flatMap(({ functions }) => [...functions.values()].flatMap(referencesOf))) {
    const symbol = symbolOf(reference);
    if (!Object.hasOwn(definitions, symbol)) diagnostics.error(reference.at, `the library does not define '${symbol}'`);
  }
  diagnostics.throwIfErrors();
  return { builtins: index, definitions };
}

function stemOf(path: string): string {
  return path.replace(/^stdlib\/|\.cl$/g, '');
}

/** The text has no source locations, so that inlined code takes that of the user's call, and no indentation. */
function printDefinitions({ functions, variables }: IrModule): [string, string][] {
  const definitions = [...variables].map(([name, variable]): [string, string] => [name, printVariable(variable)]);
  const runner = new PassRunner({ functions: new Map(), variables: new Map() });
  for (const [name, fn] of functions) {
    cleanUp(fn, runner);
    if (FUSED.includes(name)) Object.assign(fn, { fused: true, inline: 'never' });
    verifyFunction(fn);
    definitions.push([name, printFunction(fn).replace(/^ +/gm, '')]);
  }
  return definitions;
}
