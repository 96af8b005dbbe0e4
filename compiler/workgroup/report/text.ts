// A kernel's report, for people.
import { clipLine, printable } from '../../source/diagnostics.ts';
import type { Entry, KernelReport, Place, RegionReport } from './index.ts';

const FORMS = { whole: ', vectors kept whole', split: ', vectors split into components' } as const;

/** An entry with less than this share is not worth advice. */
const SLIGHT = 0.01;
/** Slight entries of these kinds are left out. The others say where work-items go one at a time. */
const ORDINARY: readonly Entry['kind'][] = ['built-in', 'division', 'double', 'fma'];

export function formatReport(report: KernelReport): string {
  const { kernel, runsIn, laneDimension, regions, entries } = report;
  const shown = entries.filter(({ share, kind }) => share >= SLIGHT || !ORDINARY.includes(kind));
  return [
    `${place(report)}kernel ${kernel} runs in ${runsIn}, with lanes along dimension ${laneDimension}`,
    ...regions.map(
      (region, index) => `  ${place(region)}${index === 0 ? 'from the start' : 'after this barrier'}: ${steps(region)}`,
    ),
    ...(shown.length > 0 ? ['  by estimated share of the time:', ...shown.flatMap(describeEntry)] : []),
  ]
    .map(printable)
    .join('\n');
}

function place({ file, line, column }: Place): string {
  return file === undefined ? '' : `${file}:${line}:${column}: `;
}

function steps({ widths: [widest, ...rest], vectors, hasEdges, reason }: RegionReport): string {
  if (reason) return `1 work-item a step, because ${reason}`;
  const narrower =
    rest.length > 0 ? `; ${hasEdges ? 'edges and remainders' : 'remainders'} by ${rest.join(' and ')}` : '';
  return `${widest} work-items a step${vectors ? FORMS[vectors] : ''}${narrower}`;
}

function describeEntry(entry: Entry): string[] {
  const { share, message, source, advice } = entry;
  const percent = share < SLIGHT ? '<1' : (100 * share).toFixed(0);
  const details = share < SLIGHT ? [] : [...(source ? [`| ${clipLine(source)}`] : []), advice];
  return [`${percent.padStart(6)}%  ${place(entry)}${message}`, ...details.map((line) => `${' '.repeat(9)}${line}`)];
}
