import { expect, test } from 'vitest';
import { CompileError, Diagnostics, formatLog } from '../../compiler/source/diagnostics.ts';

const at = (text, line, column) => ({ file: { name: 'k.cl', text }, line, column });

function logOf(action, policy) {
  const diagnostics = new Diagnostics(policy);
  action(diagnostics);
  return formatLog(diagnostics.list);
}

test('a diagnostic gives its place, the line and a caret that keeps the tabs', () => {
  expect(logOf((all) => all.error(at('one\n\tx y\nthree', 2, 4), 'bad'))).toBe('k.cl:2:4: error: bad\n\tx y\n\t  ^');
});

test('a long line is clipped around the caret', () => {
  const text = `${'a'.repeat(5000)}X${'b'.repeat(5000)}`;
  const [, line, caret] = logOf((all) => all.error(at(text, 1, 5001), 'bad')).split('\n');
  expect(line).toMatch(/^\.\.\.a{60}Xb{59}\.\.\.$/);
  expect(line[caret.indexOf('^')]).toBe('X');
});

test('control characters of a source reach neither the message nor the excerpt', () => {
  expect(logOf((all) => all.error(at('\x1b[2J', 1, 1), 'no \x1b[2J'))).not.toContain('\x1b');
});

test('a run stops after 20 errors', () => {
  const diagnostics = new Diagnostics();
  const flood = () => Array.from({ length: 100 }, (_, index) => diagnostics.error(undefined, `fault ${index}`));
  expect(flood).toThrow(CompileError);
  expect(diagnostics.errorCount).toBe(20);
});

test('a warning is reported once, ignored with its note, or made an error', () => {
  const warn = (all) => [1, 2].forEach(() => (all.warning(undefined, 'odd'), all.note(undefined, 'why')));
  expect(logOf(warn, 'report')).toBe('warning: odd\nnote: why');
  expect(logOf(warn, 'ignore')).toBe('');
  expect(logOf(warn, 'error')).toBe('error: odd [-Werror]\nnote: why');
});
