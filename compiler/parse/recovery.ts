// Where to go on reading after a syntax error: at the next declaration or statement.
import type { Context } from './context.ts';
import type { Terminal } from './terminals.ts';

interface Resumption {
  readonly next: number;
  /** How many of the blocks that were opened since `first` are still open there. */
  readonly blocks: number;
}

/** Skips the rest of the declaration or statement that holds the terminal `failed`. Reading had begun at `first`. */
export function recover(context: Context, first: number, failed: number): Resumption {
  const { terminals, blockBraces } = context;
  const open: Terminal[] = [];
  let start = first;
  for (let index = first; index < failed; index++) {
    const terminal = terminals[index];
    if (terminal.text === '{') open.push(terminal);
    const closed = terminal.text === '}' ? open.pop() : undefined;
    const isInBlock = open.length === 0 || blockBraces.has(open[open.length - 1]);
    const endsItem = terminal.text === ';' || blockBraces.has(closed ?? terminal);
    if (isInBlock && endsItem && !isInForHead(terminals, start, index)) start = index + 1;
  }
  const blocks = open.filter((brace) => blockBraces.has(brace)).length;
  const next = endOfItem(terminals, start, failed);
  // Without its name, a typedef would cause an error at each use.
  if (terminals[start].word === 'typedef' && terminals[next - 2]?.text === '<name>') {
    context.declare(terminals[next - 2].word, 'unknown');
  }
  return { next, blocks };
}

/** Whether the semicolon at `index` is one of the two in the parentheses of a `for` that begins after `start`. */
function isInForHead(terminals: readonly Terminal[], start: number, index: number): boolean {
  if (terminals[index].text !== ';') return false;
  for (let before = index - 1, depth = 0, semicolons = 0; before > start && semicolons < 2; before--) {
    const { text } = terminals[before];
    if (text === ';') semicolons++;
    if (text === ')') depth++;
    if (text === '(' && depth-- === 0) return terminals[before - 1].text === 'for';
  }
  return false;
}

/** The index after the item that begins at `start` and reaches `failed`, or of the brace that cuts it short. */
function endOfItem(terminals: readonly Terminal[], start: number, failed: number): number {
  let depth = 0;
  let isBody = false;
  for (let index = start; ; index++) {
    const { text } = terminals[index];
    if (text === '<end>' || (text === '}' && depth === 0 && index >= failed)) return index;
    if (text === '{' && depth++ === 0)
      isBody = index === start || [')', 'else', 'do'].includes(terminals[index - 1].text);
    if (text === '}' && depth > 0) depth--;
    const ends = text === '}' ? isBody : text === ';' && depth === 0 && !isInForHead(terminals, start, index);
    if (ends && depth === 0 && index >= failed) return index + 1;
  }
}
