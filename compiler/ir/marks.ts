// A table about values that is kept in the values themselves, for the few walks that take most of the compiler's time.
// It is several times as fast as a `Map`, but only the newest can be used: asking an older one is an error.
import type { Value } from './nodes.ts';

let newest = 0;

export class Marks<Mark> {
  private readonly marker = ++newest;

  get(value: Value): Mark | undefined {
    if (this.marker !== newest) throw new Error('marks are read after others were made');
    return value.marker === newest ? (value.mark as Mark) : undefined;
  }

  set(value: Value, mark: Mark): void {
    value.marker = this.marker;
    value.mark = mark;
  }
}
