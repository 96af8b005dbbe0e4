// How a command ends badly: with a message that names the cause, and the exit status for its kind.
import { getSystemErrorMap } from 'node:util';
import { messageOf } from '../runtime/error.ts';

const EXIT_BAD_INPUT = 1;
const EXIT_BAD_USAGE = 2;

/** The command line is wrong. */
export class UsageError extends Error {}

/** A file is missing or unfit, or a kernel has failed. */
export class InputError extends Error {}

/** A source has errors, and they have been printed. */
export class BuildFailed extends Error {}

/** Node's message for a system error repeats the path and names the system call; this gives the cause alone. */
export function causeOf(error: unknown): string {
  return getSystemErrorMap().get(Object(error).errno)?.[1] ?? messageOf(error);
}

export function warn(message: string): void {
  console.error(`clwasm: warning: ${message}`);
}

/** Returns the exit status. */
export function reportFailure(error: unknown): number {
  if (error instanceof UsageError) {
    console.error(`clwasm: error: ${error.message}\nSee 'clwasm --help'.`);
    return EXIT_BAD_USAGE;
  }
  if (error instanceof BuildFailed) return EXIT_BAD_INPUT;
  if (error instanceof InputError) console.error(`clwasm: error: ${error.message}`);
  else if (process.env.CLWASM_TRACE) console.error(error);
  else
    console.error(
      `clwasm: internal error: ${messageOf(error)}\nSet CLWASM_TRACE=1 to see where, and please report it.`,
    );
  return EXIT_BAD_INPUT;
}
