// The results as Markdown and as a chart.
import type { Row } from './kernels.ts';
import { geometricMean } from './timing.ts';

export function figure(value: number | undefined): string {
  return value === undefined || Number.isNaN(value) ? '' : String(Number(value.toPrecision(3)));
}

export function markdown(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => row[column].length)));
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell, at) => cell.padEnd(widths[at])).join(' | ')} |`;
  return [line(rows[0]), line(widths.map((width) => '-'.repeat(width))), ...rows.slice(1).map(line)].join('\n');
}

const overPocl = ({ pocl, threaded }: Row): number | undefined => pocl && pocl / threaded;
const overClang = ({ clang, single }: Row): number | undefined => clang && clang / single;

const COLUMNS: readonly { title: string; of: (row: Row) => number | undefined; isRatio?: boolean }[] = [
  { title: 'PoCL', of: (row) => row.pocl },
  { title: 'clwasm', of: (row) => row.threaded },
  { title: '× PoCL', of: overPocl, isRatio: true },
  { title: 'clang', of: (row) => row.clang },
  { title: 'One thread', of: (row) => row.single },
  { title: '× clang', of: overClang, isRatio: true },
  { title: '× by threads', of: (row) => row.single / row.threaded, isRatio: true },
  { title: 'Compile', of: (row) => row.compile },
  { title: 'kB', of: (row) => row.bytes / 1000 },
];

export function kernelTable(rows: readonly Row[]): string {
  const means = COLUMNS.map(({ of, isRatio }) =>
    isRatio ? figure(geometricMean(rows.flatMap((row) => of(row) ?? []))) : '',
  );
  return markdown([
    ['Kernel', ...COLUMNS.map(({ title }) => title)],
    ...rows.map((row) => [shortName(row), ...COLUMNS.map(({ of }) => figure(of(row)))]),
    ['Geometric mean', ...means],
  ]);
}

function shortName({ name }: Row): string {
  return name.slice(name.indexOf('/') + 1);
}

const SERIES = [
  { label: 'PoCL, both on all cores', colour: '#2a6fb0', of: overPocl },
  { label: 'clang-built wasm, both on one core', colour: '#e08a1e', of: overClang },
];

/** An SVG of each kernel's ratios, as bars on a logarithmic scale. */
export function chart(rows: readonly Row[]): string {
  const [top, pitch, width] = [64, 18, 720];
  const bottom = top + rows.length * pitch;
  const x = (ratio: number): number => Math.round(190 + 80 * Math.log2(ratio));
  const text = (left: number, y: number, content: string, more = ''): string =>
    `<text x="${left}" y="${y}" ${more}>${content}</text>`;
  const grid = [0.5, 1, 2, 4, 8, 16, 32, 64].flatMap((ratio) => [
    `<path d="M${x(ratio)} ${top}V${bottom}" stroke="${ratio === 1 ? '#333' : '#ddd'}"/>`,
    text(x(ratio), top - 6, `${ratio}×`, 'text-anchor="middle"'),
  ]);
  const legend = SERIES.map(({ label, colour }, index) =>
    text(x(1), 16 + 16 * index, `■ Times as fast as ${label}`, `fill="${colour}"`),
  );
  const bars = rows.flatMap((row, index) => [
    text(8, top + index * pitch + 13, shortName(row)),
    ...SERIES.flatMap(({ colour, of }, series) => {
      const ratio = of(row);
      const y = top + index * pitch + 6 + 6 * series;
      return ratio ? `<path d="M${x(1)} ${y}H${x(ratio)}" stroke="${colour}" stroke-width="6"/>` : [];
    }),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${bottom + 8}"`,
    '  font-family="sans-serif" font-size="12">',
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...[legend, grid, bars].flat(),
    '</svg>\n',
  ].join('\n');
}
