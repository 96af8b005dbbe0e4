#!/usr/bin/env node
import { runCommandLine } from './command-line.ts';
import { causeOf, InputError, reportFailure } from './failure.ts';

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader that has seen enough, such as `head`, is no failure.
  process.exit(
    error.code === 'EPIPE' ? 0 : reportFailure(new InputError(`cannot write the output: ${causeOf(error)}`)),
  );
});

process.exitCode = await runCommandLine(process.argv.slice(2));
