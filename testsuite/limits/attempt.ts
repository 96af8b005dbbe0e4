// Compiles one large program, and throws unless the outcome is the right answer or the right refusal.
import { deepStrictEqual, throws } from 'node:assert';
import { CompileError, compile } from '../../compiler/index.ts';
import { load } from '../../runtime/index.ts';
import type { Excess } from './excesses.ts';
import { GROUP_SIZE, type Giant, UNIFORM_ARGUMENT, scramble } from './giants.ts';

const ITEMS = 4 * GROUP_SIZE;
/** Kernels read a little past their own element. */
const INPUT = Uint32Array.from({ length: ITEMS + 100 }, (_, index) => scramble(index));

export function compileGiant(source: string): Uint8Array {
  return compile(source, { fileName: 'giant.cl', readFile: () => source }).wasm;
}

export async function checkAnswers({ model }: Giant, wasm: Uint8Array): Promise<void> {
  const { kernels } = await load(wasm, { threads: 1 });
  const out = new Uint32Array(ITEMS);
  await kernels.test({ global: [ITEMS], local: [GROUP_SIZE] }, out, INPUT, UNIFORM_ARGUMENT);
  deepStrictEqual(
    out,
    out.map((_, i) => model(INPUT[i], i, INPUT)),
  );
}

export function checkRefusal({ source, message }: Excess): void {
  throws(
    () => compileGiant(source),
    (error) => error instanceof CompileError && message.test(error.message),
  );
}
