// The compiler's only contact with its host. Nothing is imported, so a browser bundle needs no substitute.

/** Returns undefined where there is no such file, and throws where there is one that cannot be read. */
export type ReadFile = (path: string) => string | Uint8Array | undefined;

const ABSENT = ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ERR_INVALID_ARG_VALUE'];

/** Reads from the file system, on hosts that have one. Folders and devices count as absent. */
export const readHostFile: ReadFile = (path) => {
  const fs = globalThis.process?.getBuiltinModule?.('node:fs');
  try {
    return fs?.statSync(path).isFile() ? fs.readFileSync(path) : undefined;
  } catch (error) {
    if (error instanceof Error && 'code' in error && ABSENT.includes(String(error.code))) return undefined;
    throw error;
  }
};

export function environmentVariable(name: string): string | undefined {
  return globalThis.process?.env?.[name];
}
