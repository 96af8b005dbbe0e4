// Times kernels from object files beside the same kernels in clwasm's runtime, on one thread: `npm run bench:objects`.
import { type Edges, linkObject, prepareObject } from '../peers/object.ts';
import { chosenBenchmarks, commandLine, describeMachine, timeEach } from './command.ts';
import { THIS_COPY, openCopy, settingsOf } from './copies.ts';
import { figure, printedRows, summary } from './table.ts';
import { type Rival, rivalOf, timeRivals } from './turns.ts';

const chosen = chosenBenchmarks(commandLine('bench:objects').parseSync());
const host = await openCopy(THIS_COPY);
/** The runtime uses relaxed SIMD where the engine has it, so the object does too. V8 has it from version 12. */
const relaxedSimd = Number.parseInt(process.versions.v8) >= 12 ? 'always' : 'never';

console.log(`${describeMachine()}\nMilliseconds on one thread, of a module in the runtime and of an object file.\n`);
const print = printedRows(chosen, ['Module', 'Object', '× the time', 'Module kB', 'Object kB']);
const rows = await timeEach(chosen, async (benchmark) => {
  const job = benchmark.job();
  const [launch] = job.launches;
  const settings = { kernels: [launch.kernel], relaxedSimd } as const;
  const wasm = host.compile(job.source, { ...settingsOf(job), ...settings });
  const linked = linkObject(job, settings);
  const module = rivalOf({ label: 'the module', host, wasm }, launch);
  const object: Rival = {
    label: 'the object',
    prepare(count) {
      const compiled = new WebAssembly.Module(linked.wasm);
      // The first is checked and not timed, so two of its arrays lie at the ends of memory.
      const edges = (index: number): Edges => (index === 0 ? { first: 1, last: 0 } : {});
      return Array.from({ length: count }, (_, index) =>
        prepareObject(linked, new WebAssembly.Instance(compiled), launch, edges(index)),
      );
    },
  };
  const [inRuntime, fromObject] = await timeRivals(benchmark, [module, object]);
  const ratio = fromObject / inRuntime;
  print(benchmark, [inRuntime, fromObject, ratio, wasm.length / 1000, linked.objectBytes / 1000].map(figure));
  return { ...benchmark, ratio };
});
console.log(`\n${summary('× the time', rows, Math.max)}`);
