import { expect, test } from 'vitest';
import { analyze } from '../../compiler/analyze.ts';
import { parseBuildOptions } from '../../compiler/options/index.ts';
import { Diagnostics } from '../../compiler/source/diagnostics.ts';
import { readCases } from './expectations.ts';

/** Has no limit on errors, so that one file can hold all the faults of a feature. */
class Findings extends Diagnostics {
  found = [];
  override error(at, message) {
    this.found.push({ line: at.line, severity: 'error', message });
  }
  override advise(at, message) {
    this.found.push({ line: at.line, severity: 'warning', message });
  }
}

test.each(readCases())('$path gets the diagnostics that its comments name', ({ path, source, options, expected }) => {
  const findings = new Findings();
  analyze(source, { fileName: path, options: parseBuildOptions(options) }, findings);
  expect(findings.found.toSorted((a, b) => a.line - b.line)).toEqual(
    expected.map((finding) => ({ ...finding, message: expect.stringContaining(finding.message) })),
  );
});
