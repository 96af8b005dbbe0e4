// Turns preprocessing tokens into the grammar's terminals: keywords get their one spelling, literals their values,
// neighbouring strings are joined, and pragmas are taken out. Whether a name is a type is decided later, in context.
import type { BuildOptions } from '../options/index.ts';
import {
  type FloatLiteral,
  type IntegerLiteral,
  readBytes,
  readCharacter,
  readNumber,
} from '../preprocess/literals.ts';
import { DIGRAPHS } from '../preprocess/scan.ts';
import { PRECEDENCE, type Token } from '../preprocess/tokens.ts';
import type { Diagnostics } from '../source/diagnostics.ts';
import type { Location } from '../source/location.ts';
import { Pragmas } from './pragmas.ts';
import { describeStray } from './stray.ts';
import type { Expression, Pragma } from './syntax.ts';

export interface Terminal {
  /** The symbol in the grammar: nearley looks for it under this name. */
  text: string;
  /** The usual spelling of a keyword or operator, or a name. */
  readonly word: string;
  readonly spelling: string;
  readonly at: Location;
  /** Of a `<constant>` or a `<string>`. */
  readonly value?: Expression;
  /** Of a `<record>`, under `#pragma pack`. */
  readonly pack?: number;
}

interface Terminals {
  /** The last one is `<end>`. */
  readonly terminals: readonly Terminal[];
  /** Each with the index of the terminal that follows it. */
  readonly pragmas: readonly { readonly before: number; readonly pragma: Pragma }[];
}

type Meaning = Pick<Terminal, 'text' | 'word'>;
type Row = readonly [spelling: string, meaning: Meaning];

/** Without a symbol, each word is its own. `spellings` gives the ways in which a word may be written. */
function rows(symbol: string | undefined, words: string, spellings = (word: string): string[] => [word]): Row[] {
  return words.split(' ').flatMap((word) => spellings(word).map((each): Row => [each, { text: symbol ?? word, word }]));
}

const gnu = (word: string): string[] => [word, `__${word}`, `__${word}__`];

const KEYWORDS = new Map<string, Meaning>([
  ...rows(undefined, 'break case continue default do else enum for goto if return switch while'),
  ...rows(undefined, '__auto_type _Alignas _Generic _Static_assert __builtin_offsetof __builtin_types_compatible_p'),
  ...rows(undefined, '__attribute__', (word) => [word, '__attribute']),
  ...rows(undefined, 'typeof asm', gnu),
  ...rows('<record>', 'struct union'),
  ...rows('<type keyword>', 'void char short int long float double unsigned'),
  ...rows('<type keyword>', 'signed', gnu),
  ...rows('<type keyword>', 'bool', (word) => [word, '_Bool']),
  ...rows('<type keyword>', 'half', (word) => [word, '__half', '_Float16']),
  ...rows('<modifier>', 'typedef extern static auto register _Noreturn _Atomic pipe'),
  ...rows('<modifier>', 'const volatile restrict inline', gnu),
  ...rows('<modifier>', 'kernel global local constant private generic read_only write_only read_write', (word) => [
    word,
    `__${word}`,
  ]),
  ...rows('<measure>', 'sizeof vec_step'),
  ...rows('<measure>', 'alignof', () => ['_Alignof', '__alignof', '__alignof__']),
  ...rows('<conversion>', 'reinterpret', () => ['__builtin_astype']),
  ...rows('<conversion>', 'convert-vector', () => ['__builtin_convertvector']),
  ...rows('<bit cast>', 'bit-cast', () => ['__builtin_bit_cast']),
  ...rows('<bit cast>', 'ir-cast', () => ['__ir_cast']),
]);

export function isKeyword(word: string): boolean {
  return KEYWORDS.has(word);
}

const PUNCTUATORS = new Map<string, Meaning>([
  ...rows('<binary operator>', [...PRECEDENCE.keys()].join(' ')),
  // These have other uses too.
  ...rows(undefined, '* + - & ^'),
  ...rows(undefined, '( ) [ ] { } , ; . -> = ? :'),
  ...rows('<unary operator>', '! ~'),
  ...rows('<step>', '++ --'),
  ...rows('<compound assignment>', '*= /= %= += -= <<= >>= &= ^= |='),
  ...[...DIGRAPHS].map(([digraph, word]): Row => [digraph, { text: word, word }]),
]);

/** Some keywords are names in standard C or in OpenCL C 1.x, and stay names where they cannot be keywords. */
function keyword({ text }: Token, next: Token | undefined, { version }: BuildOptions): Meaning | undefined {
  if (text === '_Atomic' && next?.text === '(') return { text, word: text };
  if ((text === 'typeof' || text === 'asm') && next?.text !== '(' && next?.kind !== 'identifier') return undefined;
  if ((text === 'pipe' || text === 'generic') && version < 200 && next?.kind !== 'identifier') return undefined;
  return KEYWORDS.get(text);
}

function located(literal: IntegerLiteral | FloatLiteral, at: Location): Expression {
  return literal.kind === 'integer'
    ? { kind: literal.kind, at, type: literal.type, value: literal.value, isLongLong: literal.isLongLong }
    : { kind: literal.kind, at, type: literal.type, value: literal.value };
}

export function toTerminals(tokens: readonly Token[], options: BuildOptions, diagnostics: Diagnostics): Terminals {
  const terminals: Terminal[] = [];
  const kept: Terminals['pragmas'][number][] = [];
  const pragmas = new Pragmas(diagnostics);
  const plainFloat = options.singlePrecisionConstant ? 'float' : 'double';

  function add({ text: spelling, at }: Token, { text, word }: Meaning, value?: Expression): void {
    terminals.push({ text, word, spelling, at, value, pack: pragmas.pack });
  }

  function addConstant(token: Token, value: Expression): void {
    add(token, { text: '<constant>', word: token.text }, value);
  }

  function addWord(token: Token, next: Token | undefined): void {
    const { text, at } = token;
    if (text === 'true' || text === 'false') {
      addConstant(token, { kind: 'integer', at, type: 'bool', value: text === 'true' ? 1n : 0n });
    } else if (text !== '__extension__') add(token, keyword(token, next, options) ?? { text: '<name>', word: text });
  }

  function addAll(list: readonly Token[]): void {
    for (let index = 0; index < list.length; index++) {
      const token = list[index];
      const { text, at } = token;
      if (pragmas.hasLoopHint && token.kind !== 'pragma' && list === tokens) addAll(pragmas.takeLoopHint(token));
      switch (token.kind) {
        case 'identifier':
          addWord(token, list[index + 1]);
          break;
        case 'punctuator':
          add(token, PUNCTUATORS.get(text) ?? { text, word: text });
          break;
        case 'number':
          addConstant(token, located(readNumber(token, plainFloat, diagnostics), at));
          break;
        case 'character':
          addConstant(token, located(readCharacter(token, diagnostics), at));
          break;
        case 'string': {
          const first = index;
          while (list[index + 1]?.kind === 'string') index++;
          const bytes = readBytes(list.slice(first, index + 1), diagnostics);
          add(token, { text: '<string>', word: text }, { kind: 'string', at, bytes });
          break;
        }
        case 'pragma': {
          const pragma = pragmas.read(token);
          if (pragma) kept.push({ before: terminals.length, pragma });
          break;
        }
        case 'other':
          diagnostics.error(at, describeStray(text));
          add(token, { text: '<stray>', word: text });
      }
    }
  }

  addAll(tokens);
  const last = tokens.at(-1);
  if (last) add(last, { text: '<end>', word: '' });
  return { terminals, pragmas: kept };
}
