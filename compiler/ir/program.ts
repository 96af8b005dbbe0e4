// What the work-group stage hands to the code generator.
import type { Section } from '../../runtime/format/section.ts';
import type { IrFunction } from './nodes.ts';

/**
 * Functions that run on one thread, with all memory laid out. They are reducible, and hold no `barrier`, `query`,
 * `slot`, `address` or `map`.
 *
 * Each kernel of the manifest has a function of its name that takes the arguments of an `EntryPoint`. Its first three
 * are what `base` gives, there and in all that it calls.
 */
export interface Program extends Section {
  readonly functions: readonly IrFunction[];
}
