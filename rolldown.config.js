// Node takes up to a millisecond to load a module, and the runtime should add little to the start of a process. So
// after `tsc`, what `load()` needs goes into one file and the host API into another. Each module in dist/runtime/ then
// only exports from those two: whoever imports one, there is one worker pool and one `CLError`.
import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { defineConfig } from 'rolldown';
import { minifySync } from 'rolldown/utils';

/**
 * A user's minifier must keep every property name, so these get short ones here. A name may be listed only if nothing
 * outside runtime/ reads or writes it, no host object has it, and it is never used as a string key.
 */
const INTERNAL_PROPERTIES = `
  above absent action addDependent address advance allocated axes begun bell below block blocking bound box buildFor
  checkLocalBytes chunk claimed context copyBack copyIn covers createBlock crew cursor dataAddress defaultQueues
  delegate descriptor destroy device devices dimensions drop ending enter entry expected exponent extent failed
  failure finished firstThread flags flush follow found frontier geometry grain grains groupsX groupsY hasEnded
  hasFailed hasLeft hasSlices hasStarted header heap hired hold holds hostCopy idle inBytes isAmong isAvailable
  isDestroyed isGone isIsolated isKnown isMeasured isProfiling isRead isValid isWorthSharing isWritten itemMs job
  kernelCount lastGrain launch layout leave lend letter limits listen loanAt localArea makeReady mapped mappings
  measure nameOf news noun offer onDestroy own packed parent parentEnd partition pixelBytes placeLocalArguments posted
  precision predecessors privateArea progress properties propertyList range recall record release requireExecutable
  retain retire role running setBuild setStatus settings sharesThreadsWith shipment significand sleep slot snapshot
  specSizes started state stop stopMs storage svm time tryAllocate unblock waitList waits withdraw word words work
  worker workers
`.match(/\w+/g);

const LETTERS = 'abcdefghijklmnopqrstuvwxyz';
const shortName = (index) => LETTERS[index % 26] + (Math.floor(index / 26) || '');

const mangleProps = {
  include: new RegExp(`^(${INTERNAL_PROPERTIES.join('|')})$`),
  cache: Object.fromEntries(INTERNAL_PROPERTIES.map((name, index) => [name, shortName(index)])),
};

/** Functions and variables keep their names, and statements their lines, for the sake of stack traces. */
const shorten = {
  name: 'shorten',
  renderChunk: (code, { fileName }) =>
    minifySync(fileName, code, { module: true, mangle: false, mangleProps, codegen: { removeWhitespace: false } }).code,
};

const portable = (path) => path.replaceAll('\\', '/');
const modules = readdirSync('runtime', { recursive: true })
  .map(portable)
  .filter((path) => path.endsWith('.ts'));

const coreModules = new Set(
  modules.filter((path) => !path.startsWith('cl/')).map((path) => portable(resolve('runtime', path))),
);

export default defineConfig({
  input: Object.fromEntries(modules.map((path) => [path.slice(0, -'.ts'.length), `runtime/${path}`])),
  preserveEntrySignatures: 'strict',
  plugins: [shorten],
  output: {
    dir: 'dist/runtime',
    chunkFileNames: '[name].js',
    minifyInternalExports: false,
    comments: false,
    codeSplitting: {
      groups: [{ name: 'core', test: (id) => coreModules.has(portable(id)) }, { name: 'host-api' }],
    },
  },
});
