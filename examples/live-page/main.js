import load from './picture.cl';
import source from './picture.cl?raw';

const [editor, log, canvas, status] = ['textarea', 'pre', 'canvas', 'output'].map((tag) => document.querySelector(tag));
const image = new ImageData(canvas.width, canvas.height);

// The first program was compiled by the build.
let program = await load();
let frameTime;
let stopper = new AbortController();

function report(text) {
  log.textContent = text || 'No errors.';
  log.classList.toggle('failed', Boolean(text));
}

async function draw(time) {
  const { kernels, threading } = program;
  const { signal } = stopper;
  const start = performance.now();
  try {
    // The signal lets the next edit stop a kernel that never ends.
    await kernels.picture({ global: [image.width, image.height], signal }, image.data, time / 1000);
    frameTime = 0.8 * (frameTime ?? performance.now() - start) + 0.2 * (performance.now() - start);
    canvas.getContext('2d').putImageData(image, 0, 0);
    status.value = `${frameTime.toFixed(1)} ms a frame · threads: ${threading.threads} (${threading.reason})`;
  } catch (error) {
    if (!signal.aborted) report(kernels.picture ? error.message : 'There is no kernel named picture.');
  }
  requestAnimationFrame(draw);
}

let compiler;
let pause;

function startCompiler() {
  const worker = new Worker(new URL('./compiler.js', import.meta.url), { type: 'module' });
  worker.onmessage = async ({ data }) => {
    if (data.wasm) {
      program = await load({ source: data.wasm });
      stopper.abort();
      stopper = new AbortController();
    }
    report(data.log);
  };
  return worker;
}

editor.value = source;
editor.oninput = () => {
  clearTimeout(pause);
  pause = setTimeout(() => (compiler ??= startCompiler()).postMessage(editor.value), 250);
};
report('');
requestAnimationFrame(draw);
