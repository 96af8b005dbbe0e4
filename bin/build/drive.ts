// Runs a build once, or with `--watch` after every change. Files are polled: that sees editors that save by renaming,
// headers that do not exist yet, and network drives.
import { setTimeout } from 'node:timers/promises';
import { BuildFailed, reportFailure, UsageError } from '../failure.ts';
import { type Output, writeOutputs } from '../files.ts';
import { STANDARD_STREAM } from '../words.ts';
import { Build } from './build.ts';
import { printLog } from './log.ts';
import { buildOptionsOf, type SourceFlags, specConstantsOf } from './options.ts';

const POLL_MILLISECONDS = 100;

export type DriveFlags = SourceFlags & { readonly sources: readonly string[]; readonly watch?: boolean };

/** `make` gives the outputs, which are written only if the whole build is free of errors. */
export async function drive(flags: DriveFlags, make: (build: Build) => Promise<Output[]>): Promise<void> {
  const options = buildOptionsOf(flags);
  const specConstants = specConstantsOf(flags);
  const streams = flags.sources.filter((path) => path === STANDARD_STREAM).length;
  if (streams > (flags.watch ? 0 : 1)) throw new UsageError('standard input can be read only once');

  async function once(build: Build): Promise<void> {
    const outputs = await make(build);
    try {
      if (build.hasFailed) throw new BuildFailed();
      writeOutputs(outputs);
    } finally {
      // A tool that follows the log may read the outputs as soon as it comes.
      printLog(build.log, flags);
    }
  }

  if (!flags.watch) return once(new Build(options, specConstants));
  for (;;) {
    const build = new Build(options, specConstants);
    const status = await once(build).catch((error: unknown) => {
      if (error instanceof UsageError) throw error;
      return reportFailure(error);
    });
    if (!flags.json) console.error(`clwasm: ${status ? 'failed' : 'done'}; watching for changes`);
    do await setTimeout(POLL_MILLISECONDS);
    while (!build.isStale);
  }
}
