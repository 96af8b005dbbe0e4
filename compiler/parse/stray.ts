// Names a character that cannot stand in code. Most come from word processors and web pages, and look like another.

const LOOKALIKES: ReadonlyMap<string, readonly [name: string, meant: string]> = new Map([
  ['\u00A0', ['non-breaking space', 'a plain space']],
  ['\u202F', ['narrow non-breaking space', 'a plain space']],
  ['\u2009', ['thin space', 'a plain space']],
  ['\u3000', ['ideographic space', 'a plain space']],
  ['\u200B', ['zero-width space', 'nothing']],
  ['\u00AD', ['soft hyphen', 'nothing']],
  ['\u2018', ['left single quotation mark', "a straight quote (')"]],
  ['\u2019', ['right single quotation mark', "a straight quote (')"]],
  ['\u201C', ['left double quotation mark', 'a straight quote (")']],
  ['\u201D', ['right double quotation mark', 'a straight quote (")']],
  ['\u2013', ['en dash', "'-'"]],
  ['\u2014', ['em dash', "'-'"]],
  ['\u2212', ['minus sign', "'-'"]],
  ['\u00D7', ['multiplication sign', "'*'"]],
  ['\u037E', ['Greek question mark', "';'"]],
  ['\uFF1B', ['full-width semicolon', "';'"]],
  ['\uFF0C', ['full-width comma', "','"]],
]);

export function describeStray(text: string): string {
  if (text.startsWith('"')) return 'the string is not closed on its line';
  if (text.startsWith("'")) return 'the character constant is not closed on its line';
  const code = `U+${text.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;
  const lookalike = LOOKALIKES.get(text);
  if (lookalike) return `unexpected ${lookalike[0]} (${code}): write ${lookalike[1]} instead`;
  return /[\p{C}\p{Z}]/u.test(text) ? `unexpected character ${code}` : `unexpected character '${text}' (${code})`;
}
