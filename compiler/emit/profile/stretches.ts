// Cuts a function's code into stretches: the pieces of straight code between which a profile can tell.
//
// The code of neighbouring lines is often interleaved, and a processor finishes several instructions at once. So a line
// has a stretch to itself only where it has enough work in a row. Lesser runs share one, whose time is parted by weight.
import { type Location, callChain } from '../../source/location.ts';
import type { Op } from '../code.ts';

/** Neighbouring instructions of one line, reached by one chain of calls. */
export interface Run {
  readonly at: Location;
  /** The index of its first instruction. */
  readonly start: number;
  weight: number;
}

export interface Stretch {
  readonly runs: Run[];
  /** If it is nothing but a call of a function that has stretches of its own. */
  readonly callee?: string;
}

/** In simple instructions. A mark costs about one, or three where it pins. */
const ENOUGH = 16;
/** What a load takes depends on the cache, so it gets most of the stretch that it shares. */
const LOAD_WEIGHT = 4;
const SLOW = /^call$|\.(div|rem|sqrt|fma|atomic)/;
const FREE = /^(local\.|global\.|constant$|variable$|drop$|tuple\.)/;
const CONTROL = new Set(['block', 'loop', 'if', 'end', 'br', 'return', 'unreachable']);

export function isControl({ op }: Op): boolean {
  return CONTROL.has(op);
}

function weightOf({ op }: Op): number {
  return SLOW.test(op) ? ENOUGH : op.includes('.load') ? LOAD_WEIGHT : 1;
}

function onSameLines(one: Location, other: Location): boolean {
  const [ones, others] = [callChain(one), callChain(other)];
  return (
    ones.length === others.length &&
    ones.every(({ file, line }, index) => file === others[index].file && line === others[index].line)
  );
}

export function stretchesOf(ops: readonly Op[], isMarked: (name: string) => boolean): Stretch[] {
  const stretches: Stretch[] = [];
  let runs: Run[] = [];
  const endStraightCode = (): void => {
    let weight = ENOUGH;
    for (const run of runs) {
      if (weight >= ENOUGH || run.weight >= ENOUGH) {
        stretches.push({ runs: [] });
        weight = 0;
      }
      stretches[stretches.length - 1].runs.push(run);
      weight += run.weight;
    }
    runs = [];
  };
  ops.forEach((op, start) => {
    const { at, literal } = op;
    const last = runs.at(-1);
    if (isControl(op)) return endStraightCode();
    if (!at || FREE.test(op.op)) return;
    if (op.op === 'call' && isMarked(String(literal))) {
      endStraightCode();
      stretches.push({ runs: [{ at, start, weight: 1 }], callee: String(literal) });
    } else if (last && onSameLines(last.at, at)) last.weight += weightOf(op);
    else runs.push({ at, start, weight: weightOf(op) });
  });
  endStraightCode();
  return stretches;
}
