// What a program is compiled into.

export const TARGETS = ['module', 'object'] as const;
export type Target = (typeof TARGETS)[number];

export interface ObjectSettings {
  /** A module for clwasm's runtime, which is the default, or an object file for a linker. */
  readonly target?: Target;
  /** In an object file, goes before the name of each kernel's function. */
  readonly prefix?: string;
  /** Makes an object file use atomic instructions, for a program whose threads share its memory. */
  readonly atomics?: boolean;
}

export function isPrefix(text: unknown): boolean {
  return typeof text === 'string' && /^([A-Za-z_]\w*)?$/.test(text);
}
