import { expect, test } from 'vitest';
import { analyze } from '../../compiler/analyze.ts';
import { applyWarningOptions, parseBuildOptions } from '../../compiler/options/index.ts';
import { CompileError, Diagnostics } from '../../compiler/source/diagnostics.ts';

test.each([
  ['', 'warning parentheses'],
  ['-Werror', 'warning parentheses'],
  ['-Wall', 'warning parentheses, warning unused-variable'],
  ['-Wall -Werror', 'error parentheses'],
  ['-Wall -Werror -Wno-error=parentheses', 'warning parentheses, error unused-variable'],
  ['-Wno-parentheses -Wall', 'warning unused-variable'],
  ['-Wunused -Werror', 'warning parentheses, error unused-variable'],
  ['-Werror=unused-variable', 'warning parentheses, error unused-variable'],
  ['-Wall -Werror=parentheses -w', ''],
])("'%s' gives %s", (text, expected) => {
  const [options, diagnostics] = [parseBuildOptions(text), new Diagnostics()];
  applyWarningOptions(options, diagnostics);
  try {
    analyze('void f(int x) { int y; if (x = 1) return; }', { fileName: 'k.cl', options }, diagnostics);
  } catch (error) {
    expect(error).toBeInstanceOf(CompileError);
  }
  const named = diagnostics.list.map(
    ({ severity, message }) => `${severity} ${/\[-W(?:error=)?(.*?)\]/.exec(message)[1]}`,
  );
  expect(named.join(', ')).toBe(expected);
});
