// Hands out ranges of an address space. Spans, used and free, form a list in address order, so that a freed one merges
// with its neighbours at once; the free ones are also listed by the power of two of their size. All of that is kept
// in JavaScript objects, where no kernel can reach it.

export interface Block {
  readonly address: number;
  readonly size: number;
}

class Span implements Block {
  address: number;
  size: number;
  below?: Span;
  above?: Span;
  /** Its place in the list of its size class, or -1 while it is in use. */
  slot = -1;

  constructor(address: number, size: number) {
    this.address = address;
    this.size = size;
  }
}

/** How many spans that may be too small are tried, before one of a larger class is split. */
const PROBES = 8;

const sizeClass = (size: number): number => 31 - Math.clz32(size);

export class Allocator {
  /** The address after the last block in use. All from here on is free. */
  top: number;
  readonly #classes: Span[][] = Array.from({ length: 32 }, () => []);
  readonly #reach: (end: number) => boolean;
  #highest?: Span;

  /** `reach` is asked before the top rises, and says whether the space extends that far. */
  constructor(start: number, reach: (end: number) => boolean) {
    this.top = start;
    this.#reach = reach;
  }

  /** Addresses are as aligned as the start and all sizes are. Gives nothing if no free range is large enough. */
  allocate(size: number): Block | undefined {
    if (size >= 2 ** 32) return undefined;
    return this.#reuse(size, PROBES) ?? this.#extend(size) ?? this.#reuse(size, Infinity);
  }

  free(block: Block): void {
    const span = block as Span;
    const { below, above } = span;
    if (below && below.slot >= 0) {
      span.address = below.address;
      this.#absorb(span, below);
    }
    if (above && above.slot >= 0) this.#absorb(span, above);
    if (span.above) return this.#list(span);
    this.top = span.address;
    this.#link(span.below, undefined);
  }

  #reuse(size: number, probes: number): Span | undefined {
    for (let index = sizeClass(size); index < this.#classes.length; index++) {
      const spans = this.#classes[index];
      for (let slot = spans.length - 1; slot >= 0 && slot >= spans.length - probes; slot--) {
        if (spans[slot].size >= size) return this.#split(spans[slot], size);
      }
    }
    return undefined;
  }

  #extend(size: number): Span | undefined {
    if (!this.#reach(this.top + size)) return undefined;
    const span = new Span(this.top, size);
    this.top += size;
    this.#link(this.#highest, span);
    this.#link(span, undefined);
    return span;
  }

  #split(span: Span, size: number): Span {
    this.#unlist(span);
    if (span.size > size) {
      const rest = new Span(span.address + size, span.size - size);
      span.size = size;
      this.#link(rest, span.above);
      this.#link(span, rest);
      this.#list(rest);
    }
    return span;
  }

  #absorb(span: Span, neighbour: Span): void {
    span.size += neighbour.size;
    this.#unlist(neighbour);
    this.#link(neighbour.below, neighbour.above);
  }

  #link(below: Span | undefined, above: Span | undefined): void {
    if (below) below.above = above;
    if (above) above.below = below;
    else this.#highest = below;
  }

  #list(span: Span): void {
    span.slot = this.#classes[sizeClass(span.size)].push(span) - 1;
  }

  #unlist(span: Span): void {
    const spans = this.#classes[sizeClass(span.size)];
    const last = spans[spans.length - 1];
    spans[span.slot] = last;
    last.slot = span.slot;
    spans.pop();
    span.slot = -1;
  }
}
