// Finds the files that `#include` names. Each path is read and scanned once.
import { decodeSource } from '../source/decode.ts';
import type { Diagnostics } from '../source/diagnostics.ts';
import type { ReadFile } from '../source/files.ts';
import type { Location, SourceFile } from '../source/location.ts';
import { expandAll, type Expansion } from './expand.ts';
import { Lines } from './scan.ts';
import { spell, type Token } from './tokens.ts';

export interface HeaderName {
  readonly path: string;
  readonly isAngled: boolean;
  /** Whether the search goes on from the folder in which the including file was found. */
  readonly isNext?: boolean;
  readonly at?: Location;
}

export interface ScannedFile {
  readonly file: SourceFile;
  readonly lines: Lines;
}

/** Reads `"name"`, `<name>`, or macros that expand to either. */
export function readHeaderName(written: readonly Token[], shared: Expansion): HeaderName | undefined {
  const tokens = written[0]?.kind === 'identifier' ? expandAll(written, shared) : written;
  const at = written[0]?.at;
  if (tokens[0]?.kind === 'string') return { path: tokens[0].text.slice(1, -1), isAngled: false, at };
  const end = tokens.findIndex((token) => token.text === '>');
  return tokens[0]?.text === '<' && end > 0 ? { path: spell(tokens.slice(1, end)), isAngled: true, at } : undefined;
}

export type FindHeader = (name: HeaderName, includer: SourceFile) => ScannedFile | undefined;

/** `folders` are those of `-I`. Quotes look beside the including file before them, and angle brackets after. */
export function createHeaderFinder(
  main: SourceFile,
  folders: readonly string[],
  readFile: ReadFile,
  diagnostics: Diagnostics,
): FindHeader {
  const byPath = new Map<string, ScannedFile | undefined>();
  const byRequest = new Map<string, ScannedFile | undefined>();
  const foundIn = new Map<SourceFile, string>();

  function load(path: string, at: Location | undefined): ScannedFile | undefined {
    let content;
    try {
      content = readFile(path);
    } catch (error) {
      diagnostics.fatal(at, `cannot read '${path}': ${error instanceof Error ? error.message : String(error)}`);
    }
    if (content === undefined) return undefined;
    const file = decodeSource(path, content);
    return { file, lines: new Lines(file, diagnostics) };
  }

  function search({ path, isAngled, isNext, at }: HeaderName, includer: SourceFile): ScannedFile | undefined {
    const beside = foldersOf(includer.name);
    const order = isNext
      ? folders.slice(folders.findLastIndex((folder) => folder === foundIn.get(includer)) + 1)
      : [...(isAngled ? [] : beside), ...folders, ...beside, ...foldersOf(main.name), ''];
    for (const folder of /^(?:[a-z]:)?[\\/]/i.test(path) ? [''] : order) {
      const joined = folder === '' || folder === '.' ? path : `${folder.replace(/[\\/]$/, '')}/${path}`;
      for (const candidate of [joined, portable(joined)]) {
        if (!byPath.has(candidate)) byPath.set(candidate, load(candidate, at));
        const found = byPath.get(candidate);
        if (!found || (isNext && found.file.text === includer.text)) continue;
        if (folders.includes(folder)) foundIn.set(found.file, folder);
        return found;
      }
    }
    return undefined;
  }

  return (name, includer) => {
    const key = `${name.isAngled}${name.isNext}\0${name.path}\0${includer.name}`;
    if (!byRequest.has(key)) byRequest.set(key, search(name, includer));
    return byRequest.get(key);
  };
}

/** A backslash parts folders on Windows, and is a letter elsewhere. */
function foldersOf(path: string): string[] {
  const slash = path.lastIndexOf('/');
  return [Math.max(slash, path.lastIndexOf('\\')), slash].map((end) => path.slice(0, end + 1));
}

/** The path with forward slashes, and without the `.` and `..` that files held in memory would not know. */
function portable(path: string): string {
  const parts: string[] = [];
  for (const part of path.split(/[\\/]+/)) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..' && parts.at(-1) !== '') parts.pop();
    else if (part !== '.') parts.push(part);
  }
  return parts.join('/');
}
