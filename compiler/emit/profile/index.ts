// Makes finished code say where it is, for a sampler on another thread: V8's own profiler tells only the function.
//
// Each stretch starts by storing its number. OpenCL C has no recursion, so functions that may be running at once can
// each have a word of their own for that, and those words are the stack. They serve one thread. The library has no
// lines and so no marks, which leaves its time with the line that called it.
import { GUARD_BYTES, RESERVED_LOW_BYTES } from '../../../runtime/format/launch.ts';
import { sourceLine } from '../../source/diagnostics.ts';
import { type Location, callChain } from '../../source/location.ts';
import { type Code, type CompiledUnit, distinct } from '../code.ts';
import { withMarks } from './marks.ts';
import { type Stretch, stretchesOf } from './stretches.ts';

export interface ProfileSettings {
  /** Whether the engine moves pure instructions past stores. */
  readonly pins: boolean;
}

export interface SourceLine {
  readonly file: string;
  readonly line: number;
  readonly source: string;
}

export interface MarkedStretch {
  /** The function that it is in, and the one that it calls, as indices into `addresses`. */
  readonly owner: number;
  readonly callee?: number;
  /** Their shares add up to 1. Each has its line and then those of the calls that were inlined, as indices into `lines`. */
  readonly parts: readonly { readonly share: number; readonly lines: readonly number[] }[];
}

/** What the marks mean. */
export interface Legend {
  /** Of the word that all entry points share. It holds 0 while none runs. */
  readonly root: number;
  /** Of each function's word. */
  readonly addresses: readonly number[];
  /** The mark of each is its index plus 1. */
  readonly stretches: readonly MarkedStretch[];
  readonly lines: readonly SourceLine[];
}

/** No object lies here. */
const ROOT = RESERVED_LOW_BYTES - GUARD_BYTES;
const LAST_WORD = RESERVED_LOW_BYTES - 4;

export function markUnits(
  units: readonly CompiledUnit[],
  { pins }: ProfileSettings,
): { units: CompiledUnit[]; legend: Legend } {
  const entries = new Set(units.map(({ kernel }) => kernel.name));
  const owners = new Map<string | undefined, number>();
  const marked = new Map<string, Code>();
  const addresses: number[] = [];
  const stretches: MarkedStretch[] = [];
  const lines: SourceLine[] = [];
  const indices = new Map<string, number>();

  const indexOf = (at: Location): number => {
    const key = `${at.line} ${at.file.name}`;
    const index =
      indices.get(key) ?? lines.push({ file: at.file.name, line: at.line, source: sourceLine(at)?.trim() ?? '' }) - 1;
    indices.set(key, index);
    return index;
  };
  const partsOf = ({ runs, callee }: Stretch): MarkedStretch['parts'] => {
    const whole = runs.reduce((sum, { weight }) => sum + weight, 0);
    // A call that the source lacks, as of a seldom used version, stands on no line.
    return runs.map(({ at, weight }) => ({
      share: weight / whole,
      lines: callee && !at.callee ? [] : callChain(at).map(indexOf),
    }));
  };

  // Callees come first.
  for (const code of distinct(units.flatMap(({ functions }) => functions))) {
    const own = stretchesOf(code.ops, (name) => owners.has(name));
    if (own.length === 0) continue;
    const isEntry = entries.has(code.name);
    const marks = new Map<number, number>();
    let highest = ROOT;
    for (const stretch of own) {
      const callee = owners.get(stretch.callee);
      if (callee !== undefined) highest = Math.max(highest, addresses[callee]);
      marks.set(stretch.runs[0].start, stretches.push({ owner: addresses.length, callee, parts: partsOf(stretch) }));
    }
    if (isEntry) code.ops.forEach(({ op }, index) => op === 'return' && marks.set(index, 0));
    const address = isEntry ? ROOT : Math.min(highest + 4, LAST_WORD);
    owners.set(code.name, addresses.push(address) - 1);
    marked.set(code.name, withMarks(code, { address, marks, pins }));
  }
  return {
    units: units.map((unit) => ({ ...unit, functions: unit.functions.map((code) => marked.get(code.name) ?? code) })),
    legend: { root: ROOT, addresses, stretches, lines },
  };
}
