// Charges samples to source lines, and shows them.
import type { Legend, SourceLine } from '../../../compiler/emit/profile/index.ts';
import { clipLine, printable } from '../../../compiler/source/diagnostics.ts';
import type { Measurement } from './measure.ts';

export interface LineShare extends SourceLine {
  /** Of the kernel's time, from 0 to 1: with the helpers that the line calls, and without. Built-ins are in both. */
  total: number;
  self: number;
}

export interface Profile extends Omit<Measurement, 'samples'> {
  readonly kernel: string;
  readonly samples: number;
  /** The largest total first. */
  readonly lines: readonly LineShare[];
}

const LEAST_SHOWN = 0.005;
const FEW_SAMPLES = 200;

export function profileOf(kernel: string, { samples, ...rest }: Measurement, legend: Legend): Profile {
  const whole = samples.reduce((sum, { count }) => sum + count, 0);
  const lines = legend.lines.map((line): LineShare => ({ ...line, total: 0, self: 0 }));
  for (const { stack, count } of samples) {
    const [inner, ...outer] = stack.map((index) => legend.stretches[index].parts).reverse();
    const callers = outer.flatMap(([call]) => call.lines);
    for (const part of inner) {
      const chain = [...new Set([...part.lines, ...callers])];
      const share = (part.share * count) / whole;
      for (const index of chain) lines[index].total += share;
      if (chain.length > 0) lines[chain[0]].self += share;
    }
  }
  const ranked = lines.filter(({ total }) => total > 0).sort((a, b) => b.total - a.total || a.self - b.self);
  return { kernel, samples: whole, ...rest, lines: ranked };
}

export function formatProfile({ kernel, samples, launches, slowdown, lines }: Profile): string {
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`.padStart(6);
  const placeOf = ({ file, line }: SourceLine): string => `${file}:${line}`;
  const shown = lines.filter(({ total }) => total >= LEAST_SHOWN);
  const width = Math.max(0, ...shown.map((line) => placeOf(line).length));
  const rows = shown.map((line) =>
    [percent(line.total), percent(line.self), placeOf(line).padEnd(width), clipLine(line.source)].join('  '),
  );
  const rest = lines.slice(shown.length).reduce((sum, { self }) => sum + self, 0);
  return [
    `${kernel}: ${samples} samples of ${launches} ${launches === 1 ? 'launch' : 'launches'} on 1 thread, ` +
      `which took ${slowdown.toFixed(2)} times as long as without --profile`,
    ...(rows.length > 0 ? [' total    self', ...rows] : []),
    ...(rest >= LEAST_SHOWN ? [`${' '.repeat(8)}${percent(rest)}  other lines`] : []),
    ...(samples < FEW_SAMPLES
      ? ['The kernel is too short for these shares to be sure: give it a larger --global.']
      : []),
  ]
    .map((row) => printable(row.trimEnd()))
    .join('\n');
}
