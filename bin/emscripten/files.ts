/** What pack.ts writes beside itself for emcc. */
export const FILES = {
  library: 'libclwasm.generated.js',
  runtime: 'runtime.generated.js',
  compiler: 'compiler.generated.js',
};

/** What emcc takes from a recording. */
export const EMSCRIPTEN_SCRIPT = 'emscripten.js';
