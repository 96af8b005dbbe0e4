// The library that emcc runs as it links, to get the functions that a program imports. What is added here goes into the
// program's script as text, among Emscripten's own variables: a function here may use those, and nothing of this file.
//
// The runtime, the compiler and a recording stand before that script, where Emscripten's optimiser does not see them.
import type { Builds, start } from '../../runtime/c/index.ts';
import type { Instance } from '../../runtime/c/instance.ts';

// As the linker runs.
declare const SIGNATURES: Readonly<Record<string, string>>;
declare const EXTENSIONS: readonly string[];
declare const CLWASM_AS_GPU: unknown;
declare const ENVIRONMENT_MAY_BE_NODE: boolean, FILESYSTEM: boolean, FORCE_FILESYSTEM: boolean, MEMORY64: boolean;
declare const NODERAWFS: boolean, PTHREADS: boolean, WASMFS: boolean;
declare function addToLibrary(items: Record<string, unknown>): void;
declare function addAtInit(code: string): void;
declare function error(message: string): void;

// As the program runs.
declare const clwasmRuntime: () => { start: typeof start };
declare const clwasmCompiler: Builds['loadCompiler'], clwasmRecording: Builds['recording'];
declare const clwasmApi: object;
declare const clwasmFindFile: Builds['findFile'], clwasmExtensions: Map<string, () => number>;
declare const wasmMemory: WebAssembly.Memory, ENV: object, NODEFS: object;
declare const FS: {
  root: unknown;
  readFile(path: string): Uint8Array;
  lookupPath(path: string): { node: unknown };
  analyzePath(path: string): { exists: boolean };
  mount(type: object, options: object, path: string): void;
  chdir(path: string): void;
};
declare const _memalign: Instance['memalign'], _free: Instance['free'], getWasmTableEntry: Instance['functionAt'];
declare function _fflush(stream: number): void;
declare function _write(file: number, address: number, length: number): number;
declare function _clGetExtensionFunctionAddress(name: number): number;
declare function UTF8ToString(address: number): string;
declare function err(line: string): void;
declare function abort(reason: unknown): void;
declare function addRunDependency(name: string): void;
declare function removeRunDependency(name: string): void;

if (MEMORY64) error('clwasm: the device has 32-bit addresses, so a host program cannot be built with MEMORY64');

/** A program that brings its own files, or sets up its own file system, is left with that. */
const usesDisk = ENVIRONMENT_MAY_BE_NODE && FILESYSTEM && !FORCE_FILESYSTEM && !NODERAWFS && !WASMFS;
const hasFiles = FILESYSTEM && (FORCE_FILESYSTEM || !WASMFS);
const posesAsGpu = typeof CLWASM_AS_GPU !== 'undefined';

/** A function of the API as Emscripten wants it: with a name for each parameter. */
function importOf(name: string, signature: string): [string, unknown][] {
  const parameters = Array.from(signature.slice(1), (_, index) => `value${index}`).join(', ');
  return [
    [name, new Function(`return (${parameters}) => clwasmApi['${name}'](${parameters})`)()],
    [`${name}__sig`, signature],
    [`${name}__deps`, ['$clwasmApi']],
    // Numbers, whether or not the program passes 64 bits as a BigInt.
    [`${name}__i53abi`, signature.includes('j')],
    [`${name}__proxy`, 'sync'],
  ];
}

const extensionPointers = EXTENSIONS.map((name) => `['${name}', () => addFunction(_${name}, '${SIGNATURES[name]}')]`);

addToLibrary({
  ...Object.fromEntries(Object.entries(SIGNATURES).flatMap(([name, signature]) => importOf(name, signature))),

  $clwasmApi: {},
  $clwasmApi__deps: usesDisk ? ['$clwasmStart', '$clwasmUseDisk'] : ['$clwasmStart'],
  $clwasmApi__postset: `${PTHREADS ? 'if (!ENVIRONMENT_IS_PTHREAD) ' : ''}clwasmStart(${posesAsGpu}, ${!!PTHREADS})`,

  $clwasmStart__deps: ['$clwasmFindFile', 'memalign', 'free', 'fflush', 'write'],
  $clwasmStart: (posesAsGpu: boolean, hasThreads: boolean) => {
    const instance: Instance = {
      memory: () => wasmMemory,
      memalign: (alignment, size) => _memalign(alignment, size),
      free: (address) => _free(address),
      functionAt: (pointer) => getWasmTableEntry(pointer),
      print: (address, length) => {
        // Another thread may hold the stream's lock while it waits for this one.
        if (!hasThreads) _fflush(0);
        for (let written = 0, count = 1; written < length && count > 0; written += count) {
          count = _write(1, address + written, length - written);
        }
      },
      warn: (line) => err(line),
      posesAsGpu,
    };
    const builds: Builds = {
      findFile: clwasmFindFile,
      loadCompiler: typeof clwasmCompiler === 'undefined' ? undefined : clwasmCompiler,
      recording: typeof clwasmRecording === 'undefined' ? undefined : clwasmRecording,
    };
    addRunDependency('clwasm');
    clwasmRuntime()
      .start(instance, builds)
      .then((functions) => {
        Object.assign(clwasmApi, functions);
        removeRunDependency('clwasm');
      }, abort);
  },

  // Each thread has a table of functions of its own, so these run on the one that calls.
  $clwasmExtensions: `=new Map([${extensionPointers.join(', ')}])`,
  $clwasmExtensions__deps: ['$addFunction', ...EXTENSIONS],
  clGetExtensionFunctionAddress__deps: ['$clwasmExtensions', '$UTF8ToString'],
  clGetExtensionFunctionAddress: (name: number) => clwasmExtensions.get(UTF8ToString(name))?.() ?? 0,
  clGetExtensionFunctionAddressForPlatform__deps: ['clGetExtensionFunctionAddress'],
  clGetExtensionFunctionAddressForPlatform: (_platform: number, name: number) => _clGetExtensionFunctionAddress(name),

  // Kernels find their headers where the program would.
  $clwasmFindFile__deps: hasFiles ? ['$FS'] : [],
  $clwasmFindFile: (path: string) => {
    try {
      return FS.readFile(path);
    } catch {
      return undefined;
    }
  },

  // Under Node a program has the process's files, folder and environment, as a native one has. NODERAWFS would give the
  // first two, in a script that cannot run in a page.
  $clwasmUseDisk__deps: usesDisk ? ['$FS', '$NODEFS', '$ENV'] : [],
  $clwasmUseDisk__postset: () => addAtInit('if (ENVIRONMENT_IS_NODE) clwasmUseDisk();'),
  $clwasmUseDisk: () => {
    const devices = FS.lookupPath('/dev').node;
    FS.root = null;
    FS.mount(NODEFS, { root: '/' }, '/');
    if (FS.analyzePath('/dev').exists) FS.mount({ mount: () => devices }, {}, '/dev');
    // On Windows the root is that of the current drive.
    FS.chdir(process.platform === 'win32' ? process.cwd().slice(2).replaceAll('\\', '/') : process.cwd());
    Object.assign(ENV, { ...process.env, ...ENV });
  },
});
