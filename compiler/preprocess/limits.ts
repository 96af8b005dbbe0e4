// Bounds that no honest program reaches, so that a runaway one gets a diagnostic in seconds.
import type { Diagnostics } from '../source/diagnostics.ts';
import type { Location } from '../source/location.ts';

/** The tokens of one file, and of the whole program once it is preprocessed. */
export const TOKEN_LIMIT = 2_000_000;
/** The characters in the tokens of the preprocessed program. */
export const TEXT_LIMIT = 20_000_000;
export const INCLUDE_DEPTH_LIMIT = 200;
/** Macro calls inside the arguments of macro calls, and operators inside operators in `#if`. */
export const DEPTH_LIMIT = 400;
/** A step is a line or token read, a token copied by a macro, or a character made by `#` or `##`. */
const STEP_LIMIT = 12_000_000;
/** Opening a header takes about as long as this many steps. */
export const INCLUDE_STEPS = 30;

export type Spend = (steps: number, at: Location) => void;

export function createBudget(diagnostics: Diagnostics): Spend {
  let left = STEP_LIMIT;
  return (steps, at) => {
    left -= steps;
    if (left < 0) diagnostics.fatal(at, `macro expansion and inclusion take more than ${STEP_LIMIT} steps`);
  };
}
