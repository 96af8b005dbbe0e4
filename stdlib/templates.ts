// The library's templates. `#pragma for T,U in a,b c,d` ... `#pragma end` repeats its lines once for each tuple, with
// `$T` and `$U` replaced as text. This happens before the preprocessor sees the file.
import type { Diagnostics } from '../compiler/source/diagnostics.ts';
import type { SourceFile } from '../compiler/source/location.ts';

interface Expansion {
  readonly text: string;
  /** For each line of `text`, the number of the line that it came from. */
  readonly origins: readonly number[];
}

interface Line {
  readonly number: number;
  readonly text: string;
  /** Present on a `#pragma for`, whose `text` is then what follows those words. */
  readonly body?: Line[];
}

type Bindings = ReadonlyMap<string, string>;

const FOR = /^\s*#\s*pragma\s+for\b/;
const END = /^\s*#\s*pragma\s+end\b/;
const HEADER = /^\s*(\w+(?:,\w+)*)\s+in\s+(\S.*?)\s*(?:\/\/.*)?$/;

export function expandTemplates(file: SourceFile, diagnostics: Diagnostics): Expansion {
  const fail = (line: number, message: string): void => diagnostics.error({ file, line, column: 1 }, message);
  const output: string[] = [];
  const origins: number[] = [];

  const expand = (lines: readonly Line[], bindings: Bindings): void => {
    for (const line of lines) {
      const text = substitute(line.text, bindings);
      if (line.body) {
        repeat(line.number, text, line.body, bindings);
      } else {
        output.push(text);
        origins.push(line.number);
      }
    }
  };

  const repeat = (number: number, header: string, body: readonly Line[], outer: Bindings): void => {
    const match = HEADER.exec(header);
    if (!match) return fail(number, "expected '#pragma for NAME,NAME in value,value ...'");
    const names = match[1].split(',');
    for (const tuple of match[2].split(/\s+/)) {
      const values = tuple.split(',');
      if (values.length !== names.length) return fail(number, `'${tuple}' does not match '${match[1]}'`);
      const bindings = new Map(outer);
      names.forEach((name, index) => bindings.set(name, values[index] === '_' ? '' : values[index]));
      expand(body, bindings);
    }
  };

  expand(nest(file.text, fail), new Map());
  return { text: output.join('\n'), origins };
}

/** Hangs the lines of each loop under its `#pragma for`. */
function nest(source: string, fail: (line: number, message: string) => void): Line[] {
  const texts = source.split('\n');
  const top: Line[] = [];
  const open: Required<Line>[] = [];
  for (let index = 0; index < texts.length; index++) {
    const lines = open.at(-1)?.body ?? top;
    const number = index + 1;
    let text = texts[index];
    if (FOR.test(text)) {
      while (text.endsWith('\\')) text = `${text.slice(0, -1)} ${texts[++index] ?? ''}`;
      const loop = { number, text: text.replace(FOR, ''), body: [] };
      lines.push(loop);
      open.push(loop);
    } else if (!END.test(text)) {
      lines.push({ number, text });
    } else if (!open.pop()) {
      fail(number, "'#pragma end' without '#pragma for'");
    }
  }
  for (const loop of open) fail(loop.number, "'#pragma for' without '#pragma end'");
  return top;
}

/** After a bare `$`, the longest name that is bound wins, so `$TO` is not `$T` and an `O`. */
function substitute(text: string, bindings: Bindings): string {
  return text.replace(/\$\{(\w+)\}|\$(\w+)/g, (whole, braced: string | undefined, word: string) => {
    if (braced !== undefined) return bindings.get(braced) ?? whole;
    for (let length = word.length; length > 0; length--) {
      const value = bindings.get(word.slice(0, length));
      if (value !== undefined) return value + word.slice(length);
    }
    return whole;
  });
}
