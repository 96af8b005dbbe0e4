// The comment directly above each kernel, for its declaration in TypeScript. The preprocessor's tokens say where a
// declaration starts, whatever macros, attributes and conditions it is made of, and the file's text has the comment.
import { type SourceSettings, readTokens } from '../../compiler/analyze.ts';
import type { Token } from '../../compiler/preprocess/index.ts';
import { Diagnostics } from '../../compiler/source/diagnostics.ts';
import type { SourceFile } from '../../compiler/source/location.ts';
import { isSpirv } from '../../runtime/format/decode.ts';

/** Pairs of a kernel's name and the text of its comment. */
export type KernelComments = readonly (readonly [name: string, text: string])[];

/** A block comment or a run of line comments that has its lines to itself, or else what could hide the start of one. */
const PIECE = /^[ \t]*(\/\*(?:(?!\*\/)[^])*\*\/|\/\/.*(?:\n[ \t]*\/\/.*)*)|\/\*[^]*?\*\/|\/\/.*|(["'])(?:\\.|.)*?\2/gm;

/** The source must be free of errors. */
export function kernelComments(source: Uint8Array, settings: Required<SourceSettings>): KernelComments {
  if (isSpirv(source)) return [];
  const tokens = readTokens(source, settings, new Diagnostics('ignore'));
  const files = new Map<SourceFile, Map<number, string>>();
  return kernelHeads(tokens).flatMap(({ name, first: { at } }) => {
    if (!files.has(at.file)) files.set(at.file, commentsByLastLine(at.file));
    const comments = files.get(at.file);
    const comment = at.column > 1 && comments?.has(at.line) ? comments.get(at.line) : comments?.get(at.line - 1);
    const text = comment && withoutMarkers(comment);
    return text ? [[name, text] as const] : [];
  });
}

/** Each declaration of a kernel, with its first token. */
function kernelHeads(tokens: readonly Token[]): { name: string; first: Token }[] {
  const heads: { name: string; first: Token }[] = [];
  let head: Token[] = [];
  let depth = 0;
  for (const token of tokens.filter(({ kind }) => kind !== 'pragma')) {
    const { text } = token;
    const name = head.at(-1)?.text;
    const opensParameters = depth === 0 && text === '(' && name && !name.startsWith('__attribute');
    if (opensParameters && head.some((word) => /^(__)?kernel$/.test(word.text))) heads.push({ name, first: head[0] });
    if (depth === 0) head.push(token);
    if (['(', '{', '<%'].includes(text)) depth++;
    if ([')', '}', '%>'].includes(text)) depth--;
    if (depth === 0 && [';', '}', '%>'].includes(text)) head = [];
  }
  return heads;
}

function commentsByLastLine({ text, firstLine = 1 }: SourceFile): Map<number, string> {
  const comments = new Map<number, string>();
  let line = firstLine;
  let counted = 0;
  for (const { 0: piece, 1: comment, index } of text.matchAll(PIECE)) {
    if (!comment) continue;
    line += text.slice(counted, index + piece.length).split('\n').length - 1;
    counted = index + piece.length;
    comments.set(line, comment);
  }
  return comments;
}

/** Also drops the lines that only draw a rule. */
function withoutMarkers(comment: string): string {
  const text = comment.startsWith('//')
    ? comment.replace(/^[ \t]*\/\/+!? ?/gm, '')
    : comment.replace(/^\/\*+!?|\*+\/$/g, '').replace(/^[ \t]*\*+ ?/gm, '');
  return text
    .replace(/^[ \t]*[-=*/#_]{4,}[ \t]*$/gm, '')
    .replace(/[ \t]+$/gm, '')
    .trim();
}
