// The ways in which a kernel is compiled. Its source is translated once for all of them.
import { WIDTHS, type Width, generate } from '../../compiler/backend.ts';
import { translate } from '../../compiler/frontend.ts';
import { cloneFunction } from '../../compiler/ir/clone.ts';
import type { IrModule } from '../../compiler/ir/nodes.ts';
import { verifyModule } from '../../compiler/ir/verify.ts';
import { link } from '../../compiler/link/index.ts';
import { type BuildOptions, parseBuildOptions } from '../../compiler/options/index.ts';
import { Diagnostics } from '../../compiler/source/diagnostics.ts';

export interface Setting {
  readonly optimizes: boolean;
  /** Absent for the compiler's own choice. */
  readonly width: Width | undefined;
  readonly sanitizes?: boolean;
  /** Whether the IR is verified after every pass. */
  readonly verifies?: boolean;
}

const OPTIMIZED: readonly Setting[] = [undefined, ...WIDTHS].map((width) => ({ optimizes: true, width }));
/** Their control flow and private memory are as the source has them, which makes wide code slow to compile. */
const UNOPTIMIZED: readonly Setting[] = ([1, 4] as const).map((width) => ({ optimizes: false, width }));
/** These are primes, so that they fall in step neither with the widths nor with each other. */
const UNOPTIMIZED_EVERY = 11;
const VERIFIED_EVERY = 7;
/** The checking mode must find nothing in a portable kernel, and change nothing. */
export const SANITIZED: Setting = { optimizes: true, width: 1, sanitizes: true };

/** With `rotates`, a kernel gets the chosen width and just one other setting, and the next seed the next. */
export function settingsFor(seed: number, rotates: boolean): Setting[] {
  const unoptimized = UNOPTIMIZED.at(seed % UNOPTIMIZED_EVERY);
  const settings = rotates
    ? [OPTIMIZED[0], unoptimized ?? OPTIMIZED[1 + (seed % WIDTHS.length)]]
    : [...OPTIMIZED, unoptimized ?? UNOPTIMIZED[0]];
  return settings.map((setting) => ({ ...setting, verifies: seed % VERIFIED_EVERY === 0 }));
}

export function describeSetting({ optimizes, width, sanitizes }: Setting): string {
  if (sanitizes) return 'sanitized';
  return `${optimizes ? 'optimised' : 'unoptimised'}, ${width ? `width ${width}` : 'chosen width'}`;
}

export class Builds {
  private readonly options: BuildOptions;
  private readonly unit: IrModule;

  constructor(source: string, buildOptions: string) {
    this.options = parseBuildOptions(`${buildOptions} -w`);
    this.unit = translate(source, { fileName: 'sample.cl', options: this.options }, new Diagnostics());
  }

  /** The kernel and the built-ins that it calls, before any pass. */
  linked(): IrModule {
    const module = link([this.copy()], new Diagnostics());
    verifyModule(module);
    return module;
  }

  /** As bytes, from which the runtime takes the relaxed twin where it can. */
  compiled({ optimizes, width, sanitizes, verifies }: Setting): Uint8Array {
    const options = { ...this.options, optDisable: !optimizes };
    const settings = { options, width, sanitize: sanitizes, passes: { verify: verifies } };
    return generate([this.copy()], settings, new Diagnostics()).wasm;
  }

  /** The stages use up what they are given. */
  private copy(): IrModule {
    const { functions, variables } = this.unit;
    return {
      functions: new Map([...functions].map(([name, fn]) => [name, cloneFunction(fn)])),
      variables: new Map([...variables].map(([name, variable]) => [name, { ...variable }])),
    };
  }
}
