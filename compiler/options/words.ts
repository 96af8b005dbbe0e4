// Options travel as one string. Quotes group words as in a shell, but a backslash escapes only a quote or a space,
// so that Windows paths keep theirs.

const PIECE = /\s+|"((?:\\"(?!\s|$)|[^"])*)"|'([^']*)'|\\(["' ])|[^"']/y;

/** Returns undefined if a quote is left open. */
export function splitWords(text: string): string[] | undefined {
  const words: string[] = [];
  let inWord = false;
  for (PIECE.lastIndex = 0; PIECE.lastIndex < text.length;) {
    const match = PIECE.exec(text);
    if (!match) return undefined;
    const [whole, doubleQuoted, singleQuoted, escaped] = match;
    const isSpace = whole.trim() === '';
    if (!isSpace && !inWord) words.push('');
    if (!isSpace) words[words.length - 1] += doubleQuoted?.replaceAll('\\"', '"') ?? singleQuoted ?? escaped ?? whole;
    inWord = !isSpace;
  }
  return words;
}

/** The text that `splitWords` reads as these words. */
export function joinWords(words: readonly string[]): string {
  return words
    .map((word) => (/^[^\s"']*[^\s"'\\]$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`))
    .join(' ');
}
