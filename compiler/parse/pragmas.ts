// Pragmas may stand between any two tokens, so the grammar never sees them. One for a loop becomes the attribute that
// means the same, `pack` marks the structs that follow, and those of OpenCL go into the tree. Others are ignored.
import { EXTENSIONS, IL_EXTENSIONS } from '../../runtime/format/features.ts';
import { kindOf } from '../preprocess/scan.ts';
import { spell, type Token } from '../preprocess/tokens.ts';
import type { Diagnostics } from '../source/diagnostics.ts';
import type { Location } from '../source/location.ts';
import { UNROLL_ATTRIBUTE } from './build/statements.ts';
import type { Pragma } from './syntax.ts';

const KNOWN_EXTENSIONS: readonly string[] = [
  'all',
  ...EXTENSIONS,
  ...IL_EXTENSIONS,
  'cl_amd_media_ops',
  'cl_amd_media_ops2',
];
const PACK = /^\((?:(push|pop)(?:,[A-Za-z_]\w*)?,?)?(0|1|2|4|8|16)?\)$/;
const NONE: readonly Token[] = [];

function tokensOf(texts: readonly string[], at: Location): Token[] {
  return texts.map((text) => ({ kind: kindOf(text) ?? 'other', text, at, spaced: true }));
}

export class Pragmas {
  /** The greatest alignment of a member, in a struct that starts here. */
  pack: number | undefined;
  readonly #pushedPacks: (number | undefined)[] = [];
  readonly #diagnostics: Diagnostics;
  #loopHint: { readonly at: Location; readonly count: readonly Token[] } | undefined;

  constructor(diagnostics: Diagnostics) {
    this.#diagnostics = diagnostics;
  }

  read({ at, operands = [] }: Token): Pragma | undefined {
    const [first, ...rest] = operands;
    switch (first?.text) {
      case 'OPENCL':
        return this.#readOpenCL(rest, at);
      case 'unroll':
        this.#loopHint = { at, count: rest.at(-1)?.text === ';' ? rest.slice(0, -1) : rest };
        break;
      case 'nounroll':
        this.#loopHint = { at, count: tokensOf(['1'], at) };
        break;
      case 'clang':
        if (rest[0]?.text === 'loop') this.#readClangLoop(rest, at);
        break;
      case 'pack':
        this.#readPack(rest, at);
        break;
      case 'message':
        this.#diagnostics.warning(at, spell(rest));
    }
    return undefined;
  }

  /** The tokens of the attribute to put before `next`, if a pragma about unrolling has just been read. */
  takeLoopHint(next: Token): readonly Token[] {
    if (!this.#loopHint) return NONE;
    const { at, count } = this.#loopHint;
    this.#loopHint = undefined;
    if (['for', 'while', 'do'].includes(next.text)) {
      const opening = tokensOf(['__attribute__', '(', '(', UNROLL_ATTRIBUTE, '('], at);
      return [...opening, ...count, ...tokensOf([')', ')', ')'], at)];
    }
    this.#diagnostics.warning(at, 'the pragma is ignored, because no loop follows it');
    return NONE;
  }

  get hasLoopHint(): boolean {
    return this.#loopHint !== undefined;
  }

  #readOpenCL(operands: readonly Token[], at: Location): Pragma | undefined {
    const [kind, name, colon, behavior] = operands.map((token) => token.text);
    if (kind === 'FP_CONTRACT' && (name === 'ON' || name === 'OFF' || name === 'DEFAULT')) {
      return { kind: 'fp-contract', at, state: name };
    }
    if (kind !== 'EXTENSION' || colon !== ':' || (behavior !== 'enable' && behavior !== 'disable')) {
      const forms = "'EXTENSION name : enable', 'EXTENSION name : disable' or 'FP_CONTRACT ON'";
      this.#diagnostics.warning(at, `the pragma is ignored: expected ${forms} after 'OPENCL'`);
      return undefined;
    }
    if (KNOWN_EXTENSIONS.includes(name)) return { kind: 'extension', at, name, enable: behavior === 'enable' };
    this.#diagnostics.warning(operands[1].at, `the extension '${name}' is not supported`);
    return undefined;
  }

  #readClangLoop(operands: readonly Token[], at: Location): void {
    const [, state, count] =
      /\bunroll(?:\((\w+)\)|_count\((\w+)\))/.exec(spell(operands).replace(/ (?=\W)|(?<=\() /g, '')) ?? [];
    if (state ?? count)
      this.#loopHint = { at, count: tokensOf(count ? [count] : state === 'disable' ? ['1'] : [], at) };
  }

  #readPack(operands: readonly Token[], at: Location): void {
    const match = PACK.exec(operands.map((token) => token.text).join(''));
    if (!match) return this.#diagnostics.warning(at, "the pragma is ignored: 'pack' takes 1, 2, 4, 8 or 16");
    const [, action, alignment] = match;
    if (action === 'push') this.#pushedPacks.push(this.pack);
    if (action === 'pop') this.pack = this.#pushedPacks.pop();
    if (alignment || !action) this.pack = Number(alignment) || undefined;
  }
}
