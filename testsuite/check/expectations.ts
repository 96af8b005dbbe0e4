// The files in cases/ say in comments what the compiler must report: `// error: some words` or `// warning: …` at
// the end of the line in question, and nothing anywhere else. The first line may be `// options: …`.
// A comment that ends in `(clang differs)` marks a line on which the two are known to disagree.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

interface Finding {
  readonly line: number;
  readonly severity: string;
  readonly message: string;
}

export interface Case {
  readonly path: string;
  readonly source: string;
  readonly options: string;
  readonly expected: readonly Finding[];
  readonly disputedLines: readonly number[];
}

const FOLDER = 'testsuite/check/cases';
const DISPUTED = ' (clang differs)';

export function readCases(): Case[] {
  return readdirSync(FOLDER).map((name) => {
    const path = join(FOLDER, name);
    const source = readFileSync(path, 'utf8');
    const lines = source.split('\n');
    const expected = lines.flatMap((text, index) => {
      const [, severity, message] = /\/\/ (error|warning): (.*)/.exec(text.replace(DISPUTED, '')) ?? [];
      return severity ? { line: index + 1, severity, message } : [];
    });
    const disputedLines = lines.flatMap((text, index) => (text.endsWith(DISPUTED) ? index + 1 : []));
    return { path, source, options: /^\/\/ options: (.*)/.exec(source)?.[1] ?? '', expected, disputedLines };
  });
}
