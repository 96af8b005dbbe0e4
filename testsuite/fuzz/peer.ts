// Runs samples on another implementation, many in one program, as starting one is slow.
import { type Argument, type Job, type Launch, bytesOf } from '../peers/jobs.ts';
import { type Peer, runOnPeer } from '../peers/native.ts';
import { render } from './fragment.ts';
import { type Memories, type Sample, initialMemories } from './sample.ts';

/** A job cannot pass one buffer twice, so under this macro a kernel copies the pointer itself. */
const OPTIONS = '-w -D SEPARATE_ARGUMENTS';

const PATIENCE_MS = 120_000;

function launchOf(sample: Sample): Launch {
  const memories = initialMemories(sample);
  const args = sample.parameters.map((parameter, position): Argument => {
    switch (parameter.kind) {
      case 'buffer':
        return { kind: 'buffer', bytes: memories[position] };
      case 'alias':
        return { kind: 'null' };
      case 'int':
        return { kind: 'value', bytes: bytesOf(Int32Array.of(parameter.value)) };
      case 'local':
        return parameter;
    }
  });
  return { kernel: sample.name, ...sample.range, args };
}

export function jobOf(samples: readonly Sample[], options = ''): Job {
  const source = samples.map(({ code }) => render(code)).join('');
  return { source, file: './samples.cl', options: `${OPTIONS} ${options}`, launches: samples.map(launchOf) };
}

/** For each sample, what it leaves in memory, or why the peer did not run it. */
export function runSamplesOn(peer: Peer, samples: readonly Sample[]): (Memories | string)[] {
  // Oclgrind cannot interpret all that LLVM's optimiser makes.
  const job = jobOf(samples, peer === 'oclgrind' ? '-cl-opt-disable' : '');
  try {
    const result = runOnPeer(peer, job, PATIENCE_MS);
    if ('error' in result) throw new Error(result.error);
    return result.launches.map((launch) => ('error' in launch ? launch.error : launch.memories));
  } catch (error) {
    if (samples.length === 1) return [String(error)];
    const half = samples.length >> 1;
    return [...runSamplesOn(peer, samples.slice(0, half)), ...runSamplesOn(peer, samples.slice(half))];
  }
}
