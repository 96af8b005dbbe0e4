// The limits that the WebAssembly JavaScript interface sets on one function. An engine would refuse the whole module.
import type { IrFunction } from '../ir/nodes.ts';
import { Diagnostics } from '../source/diagnostics.ts';
import type { ScheduledFunction } from './schedule/index.ts';

const MAX_LOCALS = 50_000;
const MAX_PARAMETERS = 1000;
const MAX_BYTES = 7_654_321;

const HEADER_BYTES = 8;
const CODE_SECTION = 10;

function check(fn: IrFunction, count: number, limit: number, what: string): void {
  if (count <= limit) return;
  const message = `'${fn.name}' is too large for WebAssembly: it needs ${count} ${what}, and engines allow ${limit}`;
  new Diagnostics().fatal(fn.at, message);
}

export function checkLocals(fn: IrFunction, { parameters, storage }: ScheduledFunction): void {
  check(fn, parameters.length, MAX_PARAMETERS, 'parameters');
  check(fn, storage.types.flat().length, MAX_LOCALS, 'locals');
}

/** `functions` are those of the module, in order. */
export function checkSizes(functions: readonly IrFunction[], wasm: Uint8Array): void {
  if (wasm.length <= MAX_BYTES || functions.length === 0) return;
  let position = HEADER_BYTES;
  const readNumber = (): number => {
    let value = 0;
    for (let scale = 1; ; scale *= 0x80) {
      value += (wasm[position] & 0x7f) * scale;
      if (wasm[position++] < 0x80) return value;
    }
  };
  const skipSized = (): number => {
    const size = readNumber();
    position += size;
    return size;
  };
  while (readNumber() !== CODE_SECTION) skipSized();
  // The section's size and its number of functions.
  readNumber();
  readNumber();
  for (const fn of functions) check(fn, skipSized(), MAX_BYTES, 'bytes of code');
}
