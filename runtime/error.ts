// The one error that the runtime throws.
import * as codes from './error-codes.ts';

export type ErrorName = keyof typeof codes;

/** A failed call or command. The message names the constant and the cause. */
export class CLError extends Error {
  override readonly name = 'CLError';
  /** The specification's negative number, such as `CL_INVALID_VALUE`. */
  readonly code: number;

  constructor(constant: ErrorName, reason: string, options?: ErrorOptions) {
    super(`${constant}: ${reason}`, options);
    this.code = codes[constant];
  }
}

export function fail(constant: ErrorName, reason: string): never {
  throw new CLError(constant, reason);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The name of a built-in class, which also holds for objects of another realm. */
export function classOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** A value as a message mentions it. */
export function describe(value: unknown): string {
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (typeof value === 'string') return `the string ${JSON.stringify(value.slice(0, 40))}`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  const name = classOf(value).replace('Object', 'object');
  return `${/^[AEIOo]/.test(name) ? 'an' : 'a'} ${name}`;
}
