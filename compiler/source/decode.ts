// Sources as editors and host programs leave them: in any common encoding, with any line ending, perhaps with the
// closing NUL of a C string. Later stages see Unicode text whose lines end in `\n`.
import type { SourceFile } from './location.ts';

export function decodeSource(name: string, source: string | Uint8Array): SourceFile {
  const text = typeof source === 'string' ? source : decodeBytes(source);
  let end = text.length;
  // DOS editors end a file with control-Z.
  while (text[end - 1] === '\0' || text[end - 1] === '\x1a') end--;
  return { name, text: text.slice(text.startsWith('\uFEFF') ? 1 : 0, end).replace(/\r\n?/g, '\n') };
}

function decodeBytes(source: Uint8Array): string {
  // Browsers do not decode a view of shared memory.
  const bytes = new Uint8Array(source);
  const wide = utf16Encoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes.subarray(0, bytes.length & ~1));
  return (
    decodeStrictly('utf-8', bytes) ??
    (mayBeShiftJis(bytes) ? decodeStrictly('shift_jis', bytes) : undefined) ??
    new TextDecoder('latin1').decode(bytes)
  );
}

/** Without a byte-order mark, UTF-16 shows in the zero half of the first character, which is ASCII in any program. */
function utf16Encoding([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return undefined;
}

/**
 * Latin-1 often passes for Shift-JIS, but has no letters where the kana and common kanji start. The difference matters
 * most where a character's second byte is a backslash, which would join the next line to a comment.
 */
function mayBeShiftJis(bytes: Uint8Array): boolean {
  return bytes.some((byte, index) => (byte > 0x80 && byte < 0xa0) || (byte >= 0xe0 && bytes[index + 1] === 0x5c));
}

function decodeStrictly(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
