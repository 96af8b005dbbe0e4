// Holds the expectations in cases/ against clang: it must find errors on the same lines, and warn wherever we do.
// Usage: npm run against-clang -- [clang-19]
import { spawnSync } from 'node:child_process';
import { type Case, readCases } from './expectations.ts';

const [clang = 'clang-19'] = process.argv.slice(2);
const FLAGS = ['-x', 'cl', '-target', 'spir', '-cl-std=CL1.2', '-fsyntax-only', '-ferror-limit=0'];

function disagreements({ path, options, expected, disputedLines }: Case): string[] {
  const { stderr, error } = spawnSync(clang, [...FLAGS, ...options.split(' ').filter(Boolean), path], {
    encoding: 'utf8',
  });
  if (error) return [`cannot run ${clang}: ${error.message}`];
  const found = [...stderr.matchAll(/^testsuite.*?:(\d+):\d+: (error|warning): (.*)/gm)].map(
    ([, line, severity, message]) => ({
      line: Number(line),
      severity,
      message,
    }),
  );
  const lacking = (from: Case['expected'], among: Case['expected']): Case['expected'] =>
    from.filter(
      ({ line, severity }) =>
        !disputedLines.includes(line) && !among.some((other) => other.line === line && other.severity === severity),
    );
  const errors = found.filter(({ severity }) => severity === 'error');
  return [
    ...lacking(errors, expected).map(({ line, message }) => `${path}:${line}: only clang says: ${message}`),
    ...lacking(expected, found).map(({ line, message }) => `${path}:${line}: only clwasm says: ${message}`),
  ];
}

const cases = readCases();
const problems = cases.flatMap(disagreements);
console.log([...problems, `${cases.length} files, ${problems.length} disagreements`].join('\n'));
process.exitCode = problems.length > 0 ? 1 : 0;
