// Errors with any code of the specification.
import { CLError } from '../error.ts';
import * as codes from './constants/errors.ts';

export { CLError, classOf, describe, messageOf } from '../error.ts';

export type ErrorName = keyof typeof codes;

export function createError(constant: ErrorName, reason: string, options?: ErrorOptions): CLError {
  return new CLError(constant, codes[constant], reason, options);
}

export function fail(constant: ErrorName, reason: string): never {
  throw createError(constant, reason);
}
