// Lifetimes. The application counts its references with retain and release; objects and commands that depend on
// another hold it. It is destroyed when both counts are zero.
import { type ErrorName, describe, fail } from '../error.ts';

export abstract class Handle {
  abstract readonly kind: string;
  references = 1;
  #holds = 0;
  #isLent = false;
  #destructors?: (() => void)[];

  /** An object that the application has released is an error to use, unless a query has handed it out again. */
  get isValid(): boolean {
    return this.references > 0 || (this.#isLent && this.#holds > 0);
  }

  get isDestroyed(): boolean {
    return this.references === 0 && this.#holds === 0;
  }

  /** For the result of a query. */
  lend(): this {
    this.#isLent ||= this.references === 0;
    return this;
  }

  retain(): void {
    this.references++;
  }

  release(): void {
    if (this.references === 0) return;
    if (--this.references === 0 && this.#holds === 0) this.#end();
  }

  hold(): this {
    this.#holds++;
    return this;
  }

  drop(): void {
    if (--this.#holds === 0 && this.references === 0) this.#end();
  }

  onDestroy(destructor: () => void): void {
    (this.#destructors ??= []).unshift(destructor);
  }

  [Symbol.dispose](): void {
    this.release();
  }

  /** What `console.log` shows, in place of the runtime's insides. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `<OpenCL ${this.kind}>`;
  }

  /** Frees what the object owns, and drops what it holds. */
  protected destroy?(): void;

  #end(): void {
    this.#destructors?.forEach(callBack);
    this.destroy?.();
  }
}

/** What a callback throws is reported as an event listener's error is: it must not stop the runtime halfway. */
export function callBack(callback: () => void): void {
  try {
    callback();
  } catch (error) {
    queueMicrotask(() => {
      throw error;
    });
  }
}

export type HandleClass<Kind extends Handle> = (abstract new (...values: never[]) => Kind) & {
  /** With its article. */
  readonly noun: string;
  readonly error: ErrorName;
};

/** The argument called `name`, if it is a live object of the class. */
export function expect<Kind extends Handle>(
  type: HandleClass<Kind>,
  value: unknown,
  name: string,
  error = type.error,
): Kind {
  if (value instanceof type && value.isValid) return value;
  if (value instanceof type) fail(error, `${name} has been released`);
  const found = value instanceof Handle ? (value.constructor as HandleClass<Handle>).noun : describe(value);
  fail(error, `${name} must be ${type.noun}, not ${found}`);
}
