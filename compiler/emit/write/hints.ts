// The standard section of branch hints, which Binaryen's JavaScript cannot make. Engines that read it move rare code out
// of the way, and keep values in registers across it even if it makes calls. Others ignore it.
import { type Piece, Reader, SECTION, join, list, readCode, sized } from '../binary/bytes.ts';
import { skipImmediates } from '../binary/instructions.ts';
import type { Code } from '../code.ts';

const SECTION_NAME = 'metadata.code.branch_hint';
const [IF, BR_IF] = [0x04, 0x0d];

/** Where the code section starts, before which the hints must stand, and their section unless there are none. */
export function hintsFor(functions: readonly Code[], binary: Uint8Array): { position: number; section: Uint8Array } {
  const { position, bodies } = readCode(binary);
  const hinted = functions.flatMap((code, index): Piece[] => {
    const hints = hintsIn(code, bodies[index]);
    return hints.length > 0 ? [[index, list(hints)]] : [];
  });
  return { position, section: join(hinted.length > 0 ? [SECTION.custom, sized([SECTION_NAME, list(hinted)])] : []) };
}

/** The tests of the body are those of the code, in the same order. */
function hintsIn({ ops }: Code, body: Uint8Array): Piece[] {
  const tests = ops.filter(({ op, arity }) => op === 'if' || (op === 'br' && arity > 0));
  const reader = new Reader(body);
  // The locals.
  reader.list(() => [reader.number(), reader.byte()]);
  const hints: Piece[] = [];
  for (const { immediates } of tests.slice(0, tests.findLastIndex((test) => test.immediates.length > 0) + 1)) {
    while (body[reader.position] !== IF && body[reader.position] !== BR_IF) skipImmediates(reader, reader.byte());
    if (immediates.length > 0) hints.push([reader.position, 1, immediates[0]]);
    skipImmediates(reader, reader.byte());
  }
  return hints;
}
