// Node takes up to a millisecond to load a module, which would be most of a short run. So after `tsc`, the runtime, the
// compiler and the command are each folded into a few files. Each of their modules in dist/ then only exports from
// those: whoever imports one, there is one worker pool, one `CLError` and one `CompileError`. So the code of a module that
// others import may move to another folder, and must not find files by paths from `import.meta.url`.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, relative, resolve } from 'node:path';
import { defineConfig } from 'rolldown';

const portable = (path) => path.replaceAll('\\', '/');

/** `codeSplitting` says which modules share a file. */
function folded(folder, codeSplitting, isFolded = () => true) {
  const modules = readdirSync(folder, { recursive: true })
    .map(portable)
    .filter((path) => /(?<!\.d)\.ts$/.test(path) && isFolded(path));
  return {
    input: Object.fromEntries(modules.map((path) => [path.slice(0, -'.ts'.length), `${folder}/${path}`])),
    optimization: { inlineConst: { mode: 'all' } },
    preserveEntrySignatures: 'strict',
    output: {
      dir: `dist/${folder}`,
      chunkFileNames: '[name].js',
      minifyInternalExports: false,
      comments: false,
      // Constants are folded, which a user's bundler may not do. Names and lines stay, for the sake of stack traces.
      minify: { compress: true, mangle: false, codegen: { removeWhitespace: false } },
      codeSplitting,
    },
  };
}

const pathWithin = (folder, id) => portable(relative(folder, id));

/** What `load()` needs goes into one file, and the host API into another. The layers over that stay as they are. */
const runtime = folded(
  'runtime',
  { groups: [{ name: 'core', test: (id) => !/^(cl|\.\.)\//.test(pathWithin('runtime', id)) }, { name: 'host-api' }] },
  (path) => !/^(c|replay)\//.test(path),
);

// The minifier turns a long list of names into a call of `split`, which a user's bundler cannot drop from beside `load()`.
runtime.output.codeSplitting.groups.unshift({ name: 'names', test: /format[\\/](features|spirv)\.ts$/ });

/** The numeric fields of the tables of offsets in a file, as pairs such as `['LAUNCH.data', '52']`. */
function offsetsIn(path) {
  const tables = readFileSync(path, 'utf8').matchAll(/^export const ([A-Z_]+) = \{([^}]*)\} as const/gm);
  return [...tables].flatMap(([, table, fields]) =>
    [...fields.replace(/\/\*.*?\*\//gs, '').matchAll(/(\w+): (\d+)\s*(?:,|$)/g)].map(([, field, value]) => [
      `${table}.${field}`,
      value,
    ]),
  );
}

// No bundler folds the fields of a table, and their names would be in every user's bundle.
const OFFSETS = new Map(
  ['format/launch.ts', 'format/printf.ts', 'schedule/worker.ts'].flatMap((path) => offsetsIn(`runtime/${path}`)),
);
runtime.plugins = [
  { name: 'fold-offsets', transform: (code) => code.replace(/\b[A-Z_]+\.\w+/g, (text) => OFFSETS.get(text) ?? text) },
];

/** A module and all that loading it loads. */
function reachedFrom(id, graph) {
  const reached = new Set([id]);
  for (const each of reached) graph.getModuleInfo(each)?.importedIds.forEach((imported) => reached.add(imported));
  return reached;
}

/** Folds the folder by `fileOf`, and takes in nothing from outside it but the packages in `taken`. */
function foldedAlone(folder, fileOf, taken = []) {
  const resolveId = (name, importer) => {
    if (!importer || pathWithin(folder, importer).startsWith('../') || taken.includes(name)) return null;
    if (!name.startsWith('.')) return { id: name, external: true };
    const id = resolve(importer, '..', name.replace(/\.ts$/, '.js'));
    return pathWithin(folder, id).startsWith('../') ? { id, external: 'relative' } : null;
  };
  return {
    ...folded(folder, { groups: [{ name: fileOf, debugName: folder }], includeDependenciesRecursively: false }),
    preserveEntrySignatures: 'allow-extension',
    plugins: [{ name: 'leave-the-rest-out', resolveId }],
  };
}

/** These take long to load, and the library does not exist while it is being compiled. */
const HEAVY = ['binaryen', '#builtins', '#library'];

/** A file for each stage, and others for the modules of it that lead to a heavy import. */
function stageOf(id, graph) {
  const [stage, inner] = pathWithin('compiler', id).split('/');
  const reached = reachedFrom(id, graph);
  const burden = HEAVY.filter((name) => reached.has(name)).map((name) => name.replace('#', ''));
  return inner && stage !== '..' ? [stage, ...burden, 'stage'].join('-') : null;
}

/** What the command loads at its start, parted so that `clwasm/online` and the plugins load only their share. */
function partOf(id, graph) {
  const loads = (path) => reachedFrom(resolve('bin', path), graph).has(id);
  if (loads('online/cached.ts')) return 'cache-part';
  if (loads('plugin/loader.ts') && loads('command-line.ts')) return 'build-part';
  return loads('command-line.ts') ? 'command-part' : null;
}

/** The licences of the packages in a file. */
function licencesOf({ moduleIds }) {
  const folders = new Set(moduleIds.flatMap((id) => /^.*\/node_modules\/[^/]+/.exec(portable(id))?.[0] ?? []));
  const notices = [...folders].map((folder) => {
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `/*! ${basename(folder)}\n\n${readFileSync(`${folder}/${file}`, 'utf8').trim()}\n*/`;
  });
  return notices.join('\n');
}

// yargs is some 40 modules. It lays out our help at every start, and measuring that text as if it might hold emoji would
// take longer than all the rest of it.
const command = foldedAlone('bin', partOf, ['yargs']);
command.platform = 'node';
command.output.postFooter = licencesOf;
command.plugins.unshift({
  name: 'plain-widths',
  resolveId: (name) => (name === 'string-width' ? '\0string-width' : null),
  load: (id) => (id === '\0string-width' ? 'export default (text) => text.length;' : null),
});

export default defineConfig([runtime, foldedAlone('compiler', stageOf), command]);
