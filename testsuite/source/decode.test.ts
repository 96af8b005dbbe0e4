// A source in any common form gives the tokens of the clean file, in the same places.
import { expect, test } from 'vitest';
import { tokensOf } from '../preprocess/run.ts';

const CLEAN = '// caf\u00E9\n#define A 1 + \\\n 2\nint x = A; char *s = "\u00E9t\u00E9";\n';
const placed = (source) => tokensOf(source).map(({ text, at }) => `${at.line}:${at.column} ${text}`);

test.each([
  ['UTF-8 with a byte-order mark', Buffer.from(`\uFEFF${CLEAN}`)],
  ['a string with a byte-order mark', `\uFEFF${CLEAN}`],
  ['UTF-16, little-endian', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
  ['UTF-16, big-endian', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le').swap16()],
  ['UTF-16 without a mark', Buffer.from(CLEAN, 'utf16le')],
  ['UTF-16 with a final NUL byte', Buffer.concat([Buffer.from(CLEAN, 'utf16le'), Buffer.alloc(1)])],
  ['Latin-1', Buffer.from(CLEAN, 'latin1')],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['CR', CLEAN.replaceAll('\n', '\r')],
  ['a final NUL', `${CLEAN}\0`],
  ['no final newline', CLEAN.trimEnd()],
  ['spaces after a continuation backslash', CLEAN.replace('\\', '\\ \t')],
])('%s', (_name, source) => expect(placed(source)).toEqual(placed(CLEAN)));

test('a Shift-JIS comment that ends in the byte of a backslash does not swallow the next line', () => {
  expect(placed(Buffer.from('// \x95\x5c\nx', 'latin1'))).toEqual(['2:1 x']);
});

test('a Windows-1252 comment is not taken for Shift-JIS', () => {
  expect(placed(Buffer.from('/* \x93a\x94*/x', 'latin1'))).toEqual(['1:9 x']);
});
