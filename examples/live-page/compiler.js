// The compiler runs in a worker, so the picture keeps moving. The page starts this only at the first edit.
const compiler = import('clwasm/compiler');

self.onmessage = async ({ data: source }) => {
  try {
    const { compile } = await compiler;
    const { wasm, warnings } = compile(source, { fileName: 'picture.cl' });
    self.postMessage({ source, wasm, diagnostics: warnings });
  } catch (error) {
    self.postMessage({ source, diagnostics: error.diagnostics ?? [{ severity: 'error', message: error.message }] });
  }
};
