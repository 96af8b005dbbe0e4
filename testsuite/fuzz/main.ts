// Looks for miscompiles with generated kernels: `npm run fuzz -- --help`.
import yargs from 'yargs';
import { PEERS, type Peer } from '../peers/native.ts';
import { type Fault, SANITIZED, compare, describeSetting, settingsFor } from './compare.ts';
import { render } from './fragment.ts';
import { generateSample } from './generate/index.ts';
import { runSamplesOn } from './peer.ts';
import { reduce } from './reduce.ts';
import { type Memories, type Sample, difference } from './sample.ts';

const flags = yargs(process.argv.slice(2))
  .scriptName('npm run fuzz --')
  .options({
    seed: { type: 'number', default: 1, describe: 'The seed of the first kernel' },
    count: { type: 'number', default: 100, describe: 'How many kernels to run, with seeds in a row' },
    peer: { choices: PEERS, describe: 'Also compare with another implementation' },
    rotate: { type: 'boolean', default: false, describe: 'Give each kernel the chosen width and one other, not all' },
    sanitize: { type: 'boolean', describe: 'Also run the portable kernels in the checking mode' },
    reduce: { type: 'boolean', default: true, describe: 'Shrink each failing kernel, and print it' },
    print: { type: 'boolean', describe: 'Print the kernels instead of running them' },
  })
  .version(false)
  .strict()
  .parseSync();

const BATCH = 100;

const totals = { kernels: 0, unoptimized: 0, sanitized: 0, failed: 0, onPeer: 0, refused: 0, disputed: 0 };

function show(sample: Sample): void {
  const values = sample.parameters.flatMap((parameter) => (parameter.kind === 'int' ? [parameter.value] : []));
  console.log(`// ${JSON.stringify(sample.range)}, with the numbers ${values.join(', ')} ${sample.buildOptions}`);
  console.log(render(sample.code));
}

async function reportFaults(sample: Sample, faults: readonly Fault[]): Promise<void> {
  totals.failed++;
  const [{ setting, kind }] = faults;
  console.log(`${sample.name}: ${kind}, when ${faults.map((fault) => describeSetting(fault.setting)).join('; ')}`);
  if (!flags.reduce) return;
  const fault = async (): Promise<Fault | undefined> =>
    (await compare(sample, [setting])).faults.find((found) => found.kind === kind);
  await reduce(sample.code, async () => (await fault()) !== undefined);
  console.log((await fault())?.detail);
  show(sample);
}

async function compareWithPeer(peer: Peer, batch: readonly (readonly [Sample, Memories])[]): Promise<void> {
  const results = runSamplesOn(
    peer,
    batch.map(([sample]) => sample),
  );
  for (const [position, [sample, ours]] of batch.entries()) {
    const theirs = results[position];
    if (typeof theirs === 'string') {
      totals.refused++;
      console.log(`${sample.name}: ${theirs}`);
      continue;
    }
    totals.onPeer++;
    const wrong = difference(sample, ours, theirs);
    if (!wrong) continue;
    totals.disputed++;
    console.log(`${sample.name}: ${wrong} as on ${peer}`);
    if (!flags.reduce) continue;
    await reduce(sample.code, async () => {
      const { expected } = await compare(sample, []);
      const [other] = expected ? runSamplesOn(peer, [sample]) : [];
      return expected !== undefined && typeof other === 'object' && difference(sample, expected, other) !== undefined;
    });
    show(sample);
  }
}

function summarize(): void {
  const { kernels, unoptimized, sanitized, failed, onPeer, disputed, refused } = totals;
  const extras = `${unoptimized} also ran unoptimised at width 4, ${sanitized} sanitized`;
  const ours = `${failed} of ${kernels} kernels fail (${extras})`;
  console.log(
    flags.peer ? `${ours}; ${disputed} of ${onPeer} differ on ${flags.peer}, which refused ${refused}` : ours,
  );
}

const end = flags.seed + flags.count;
for (let first = flags.seed; first < end; first += BATCH) {
  const portable: [Sample, Memories][] = [];
  for (let seed = first; seed < Math.min(first + BATCH, end); seed++) {
    const sample = generateSample(seed);
    if (flags.print) {
      show(sample);
      continue;
    }
    const settings = settingsFor(seed, flags.rotate);
    if (flags.sanitize && sample.isPortable) settings.push(SANITIZED);
    const { expected, faults } = await compare(sample, settings);
    totals.kernels++;
    totals.unoptimized += settings.filter(({ optimizes }) => !optimizes).length;
    totals.sanitized += Number(settings.includes(SANITIZED));
    if (faults.length > 0) await reportFaults(sample, faults);
    else if (expected && sample.isPortable) portable.push([sample, expected]);
  }
  if (flags.peer && portable.length > 0) await compareWithPeer(flags.peer, portable);
  if (!flags.print) summarize();
}

process.exitCode = totals.failed + totals.disputed + totals.refused > 0 ? 1 : 0;
