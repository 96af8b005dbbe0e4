import { createEditor } from './editor.js';
import load from './picture.cl';
import original from './picture.cl?raw';

const PAUSE_MS = 250;
const PATIENCE_MS = 1000;

const [log, canvas, speed, reset] = ['pre', 'canvas', 'output', 'button'].map((tag) => document.querySelector(tag));
const image = new ImageData(canvas.width, canvas.height);

/** What is kept over a reload. A browser may refuse to keep anything. */
let storage;
try {
  storage = localStorage;
} catch {
  storage = {};
}

let source = storage.kernelSource || original;
/** The source that the messages are about. */
let compiled = original;
let diagnostics = [];
/** What has gone wrong with the kernel that is running. */
let trouble = '';

/** Whether it has yet to finish its first frame. */
let isStarting = false;

/** A class for the colour, and a text. */
function state() {
  if (source !== compiled) return ['busy', 'Compiling…'];
  const messages = diagnostics.map(({ file, line, column, severity, message }) =>
    [file && `${file}:${line}:${column}`, severity, message].filter(Boolean).join(': '),
  );
  if (trouble) return ['failed', [...messages, trouble].join('\n')];
  if (diagnostics.some(({ severity }) => severity === 'error')) return ['failed', messages.join('\n')];
  if (messages.length > 0) return ['warned', messages.join('\n')];
  return isStarting ? ['busy', 'Running…'] : ['', 'No errors.'];
}

function showState() {
  [log.className, log.textContent] = state();
  reset.disabled = source === original;
}

let stopper = new AbortController();

/** Draws with a module, or with the one that the build compiled, until the next takes over and its signal stops this one. */
async function play(wasm) {
  stopper.abort();
  const { signal } = (stopper = new AbortController());
  let program;
  const show = (problem, starting = false) => {
    if (signal.aborted || (problem === trouble && starting === isStarting)) return;
    [trouble, isStarting] = [problem, starting];
    showState();
  };
  show('', true);
  try {
    program = await load({ source: wasm });
    const { kernels, threading } = program;
    if (!kernels.picture) throw new Error('There is no kernel named picture.');
    for (let frameTime; ;) {
      const time = await new Promise(requestAnimationFrame);
      const start = performance.now();
      const alarm = setTimeout(show, PATIENCE_MS, 'The kernel has not returned. An edit stops it.');
      // Without threads, a kernel that hangs takes the page with it, and must not run again after the reload.
      if (threading.threads === 1) storage.kernelIsRunning = 'yes';
      await kernels.picture({ global: [image.width, image.height], signal }, image.data, time / 1000).finally(() => {
        clearTimeout(alarm);
        if (threading.threads === 1) delete storage.kernelIsRunning;
      });
      frameTime = 0.8 * (frameTime ?? performance.now() - start) + 0.2 * (performance.now() - start);
      canvas.getContext('2d').putImageData(image, 0, 0);
      speed.value = `${frameTime.toFixed(1)} ms a frame · threads: ${threading.threads} (${threading.reason})`;
      show('');
    }
  } catch (error) {
    show(error.message);
  } finally {
    program?.dispose();
  }
}

let compiler;
let isCompiling = false;

/** One source at a time is sent, so that the compiler never falls behind the typing. */
function compile() {
  if (isCompiling || source === compiled) return;
  isCompiling = true;
  compiler ??= new Worker(new URL('./compiler.js', import.meta.url), { type: 'module' });
  compiler.onerror = () =>
    receive({ source, diagnostics: [{ severity: 'error', message: 'the compiler did not start' }] });
  compiler.onmessage = ({ data }) => receive(data);
  compiler.postMessage(source);
}

function receive(answer) {
  isCompiling = false;
  if (answer.source !== source) return compile();
  [compiled, diagnostics] = [source, answer.diagnostics];
  editor.mark(diagnostics);
  if (answer.wasm) void play(answer.wasm);
  showState();
}

let pause;

const editor = createEditor(document.querySelector('#editor'), source, (text) => {
  source = text;
  storage.kernelSource = text === original ? '' : text;
  showState();
  clearTimeout(pause);
  pause = setTimeout(compile, PAUSE_MS);
});
reset.onclick = () => editor.replace(original);

if (storage.kernelIsRunning && source !== original) {
  [compiled, trouble] = [source, 'The kernel had not returned when the page was left. An edit runs it again.'];
} else if (source === original) {
  void play();
}
showState();
compile();
