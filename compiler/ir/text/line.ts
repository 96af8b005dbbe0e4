// One line of IR text, as words to be taken in turn. Commas are white space, and `;` starts a comment.

const WORD = /;.*|@"(?:[^"\\]|\\.)*"|\[[^\]]*\](?::\w+)?|[()]|[^\s,();]+/g;

export class Line {
  private readonly words: string[];
  private position = 0;

  constructor(text: string) {
    this.words = text.match(WORD) ?? [];
    if (this.words.at(-1)?.startsWith(';')) this.words.pop();
  }

  peek(): string | undefined {
    return this.words[this.position];
  }

  next(): string {
    if (this.position === this.words.length) throw new Error('the line ends too early');
    return this.words[this.position++];
  }

  /** Takes the next word if it is `word`. */
  accept(word: string): boolean {
    const found = this.peek() === word;
    if (found) this.position++;
    return found;
  }

  oneOf<Word extends string>(choices: readonly Word[]): Word {
    const word = this.next();
    const found = choices.find((choice) => choice === word);
    if (!found) throw new Error(`expected ${choices.join(' or ')}, not '${word}'`);
    return found;
  }

  /** Takes a number, after the word `label` if one is given. */
  number(label?: string): number {
    if (label) this.oneOf([label]);
    const word = this.next();
    if (Number.isNaN(Number(word))) throw new Error(`expected a number, not '${word}'`);
    return Number(word);
  }

  /** Reads items until the line ends. */
  rest<Item>(read: () => Item): Item[] {
    const items: Item[] = [];
    while (this.peek()) items.push(read());
    return items;
  }

  /** Reads the items of a list in parentheses, which is left out when it is empty. */
  list<Item>(read: () => Item): Item[] {
    const items: Item[] = [];
    if (this.accept('(')) while (!this.accept(')')) items.push(read());
    return items;
  }
}
