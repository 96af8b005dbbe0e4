// The compiler runs in a worker, so the picture keeps moving. The page starts this only at the first edit.
const compiler = import('clwasm/compiler');

self.onmessage = async ({ data: source }) => {
  const { compile } = await compiler;
  try {
    const { wasm, warnings } = compile(source, { fileName: 'picture.cl' });
    const log = warnings.map(({ line, severity, message }) => `line ${line}: ${severity}: ${message}`).join('\n');
    self.postMessage({ wasm, log });
  } catch (error) {
    self.postMessage({ log: error.message });
  }
};
