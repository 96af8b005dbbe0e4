// Runs a build once, or with `--watch` after every change. Files are polled: that sees editors that save by renaming,
// headers that do not exist yet, and network drives.
import { setTimeout } from 'node:timers/promises';
import { EXIT_BAD_INPUT, reportFailure, UsageError } from '../failure.ts';
import { type Output, writeOutputs } from '../files.ts';
import { STANDARD_STREAM } from '../words.ts';
import { Build } from './build.ts';
import { printLog } from './log.ts';
import { buildOptionsOf, type SourceFlags } from './options.ts';

const POLL_MILLISECONDS = 100;

export type DriveFlags = SourceFlags & { readonly sources: readonly string[]; readonly watch?: boolean };

/** `make` gives the outputs, which are written only if the whole build is free of errors. */
export async function drive(flags: DriveFlags, make: (build: Build) => Promise<Output[]>): Promise<void> {
  const options = buildOptionsOf(flags);
  const streams = flags.sources.filter((path) => path === STANDARD_STREAM).length;
  if (streams > (flags.watch ? 0 : 1)) throw new UsageError('standard input can be read only once');

  async function once(build: Build): Promise<boolean> {
    const outputs = await make(build);
    printLog(build.log, flags);
    if (!build.hasFailed) writeOutputs(outputs);
    return !build.hasFailed;
  }

  if (!flags.watch) {
    if (!(await once(new Build(options)))) process.exitCode = EXIT_BAD_INPUT;
    return;
  }
  for (;;) {
    const build = new Build(options);
    const isDone = await once(build).catch((error: unknown) => {
      if (error instanceof UsageError) throw error;
      reportFailure(error);
    });
    if (!flags.json) console.error(`clwasm: ${isDone ? 'done' : 'failed'}; watching for changes`);
    do await setTimeout(POLL_MILLISECONDS);
    while (!build.isStale);
  }
}
