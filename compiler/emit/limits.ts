// The limits that the WebAssembly JavaScript interface sets on one function. An engine would refuse the whole module.
import { sourceName } from '../link/symbols.ts';
import { Diagnostics } from '../source/diagnostics.ts';
import { readCode } from './binary/bytes.ts';
import type { Code, Op } from './code.ts';

const MAX_LOCALS = 50_000;
const MAX_BYTES = 7_654_321;
const LONGEST_OP = 18;

function check({ name, at }: Code, count: number, limit: number, what: string): void {
  if (count <= limit) return;
  const message = `'${sourceName(name)}' is too large for WebAssembly: it needs ${count} ${what}, and engines allow ${limit}`;
  new Diagnostics().fatal(at, message);
}

function localCount({ parameters, locals }: Code): number {
  return parameters.length + locals.flat().length;
}

/** No instruction's encoding is longer than this says. */
function mostBytes({ op, type, immediates }: Op): number {
  if (op === 'constant') return type === 'v128' ? LONGEST_OP : 11;
  return op === 'i8x16.shuffle' ? LONGEST_OP : 6 + (op.startsWith('local.') ? -2 : 5 * immediates.length);
}

/** Whether a function is sure to be within the limits, before it is written. */
export function surelyFits(code: Code): boolean {
  if (localCount(code) > MAX_LOCALS) return false;
  return (
    code.ops.length * LONGEST_OP <= MAX_BYTES || code.ops.reduce((bytes, op) => bytes + mostBytes(op), 0) <= MAX_BYTES
  );
}

export function checkLocals(code: Code): void {
  check(code, localCount(code), MAX_LOCALS, 'locals');
}

/** `functions` are those of the module, in order. */
export function checkSizes(functions: readonly Code[], wasm: Uint8Array): void {
  if (wasm.length <= MAX_BYTES || functions.length === 0) return;
  const { bodies } = readCode(wasm);
  functions.forEach((fn, index) => check(fn, bodies[index].length, MAX_BYTES, 'bytes of code'));
}
