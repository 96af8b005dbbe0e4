// `clwasm run --profile`. The results and the time still come from the ordinary module, which runs first.
import type { Generated } from '../../../compiler/backend.ts';
import { InputError } from '../../failure.ts';
import { displayName, openModule } from '../../files.ts';
import type { Launches } from '../launch.ts';
import { formatProfile, profileOf } from './lines.ts';
import { measure } from './measure.ts';

export { optimiseAtOnce, PROFILE_SETTINGS } from './measure.ts';

/** Copies the arguments before a launch replaces them. The returned function measures, and gives the text to show. */
export function planProfile(
  launches: Launches,
  { wasm, legend }: NonNullable<Generated['marked']>,
  { program, json }: { readonly program: string; readonly json?: boolean },
): () => Promise<string> {
  if (legend.lines.length === 0)
    throw new InputError(`'${displayName(program)}' has no source lines to profile: make SPIR-V with clang's -g`);
  const fresh = { ...launches, given: structuredClone(launches.given) };
  return async () => {
    const profile = profileOf(launches.name, await measure(fresh, openModule(program, wasm).module, legend), legend);
    return json ? JSON.stringify(profile) : formatProfile(profile);
  };
}
