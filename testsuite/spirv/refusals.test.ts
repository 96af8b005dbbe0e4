// Whatever the bytes, the answer is a module or an error that names the fault.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { translate } from '../../compiler/frontend.ts';
import { verifyModule } from '../../compiler/ir/verify.ts';
import { parseBuildOptions } from '../../compiler/options/index.ts';
import { CompileError, Diagnostics } from '../../compiler/source/diagnostics.ts';
import { fixture } from './fixtures.ts';

const OPTIONS = parseBuildOptions();
const HEADER_WORDS = 5;

const wordsOf = (name) => [...new Uint32Array(fixture(name).buffer)];
const bytesOf = (words) => new Uint8Array(Uint32Array.from(words).buffer);
const read = (bytes) => translate(bytes, { fileName: 'k.spv', options: OPTIONS }, new Diagnostics());

const GOOD = wordsOf('wide-64');
const withFirst = (...instruction) => bytesOf(GOOD.toSpliced(HEADER_WORDS, 0, ...instruction));

/** Changes one word of the first instruction that has the opcode. */
function changed(opcode, position, word) {
  let start = HEADER_WORDS;
  while ((GOOD[start] & 0xffff) !== opcode) start += GOOD[start] >>> 16;
  return bytesOf(GOOD.with(start + position, word));
}

test.each([
  ['a Vulkan shader', fixture('shader'), /^error: k\.spv: this is a Vulkan or OpenGL shader/],
  ['a later version', bytesOf(GOOD.with(1, 0x10600)), /SPIR-V version 1\.6.* is not supported/],
  ['a capability', withFirst(0x20011, 60), /the capability PipeStorage is not supported/],
  ['a capability with no name', withFirst(0x20011, 9999), /the capability number 9999 is not supported/],
  ['an extension', withFirst(0x2000a, 0x414243), /the extension CBA is not supported/],
  ['logical addressing', changed(14, 1, 0), /addressing model other than Physical32 and Physical64/],
  ['an odd integer', changed(21, 2, 24), /an integer of 24 bits is not supported \(OpTypeInt at byte 0x/],
  ['an unknown instruction', changed(253, 0, 0x100fc), /does not end in a branch/],
  ['an undefined id', changed(61, 3, 9999), /invalid SPIR-V: %9999 is not a value here \(OpLoad at byte 0x/],
  ['an empty instruction', withFirst(0), /an instruction has a length of zero/],
  ['a bare magic number', bytesOf(GOOD.slice(0, 1)), /cut short within its header/],
  ['a part of a word', bytesOf(GOOD).subarray(0, 101), /101 bytes are not whole words/],
])('%s is named', (_what, bytes, message) => {
  expect(() => read(bytes)).toThrow(message);
});

test('a module that is cut short anywhere says so', () => {
  for (let length = 1; length < GOOD.length; length++) {
    expect(() => read(bytesOf(GOOD.slice(0, length))), `${length} words`).toThrow(/cut short/);
  }
});

test.each(['handmade', 'kernels-64', 'queues-64'])('mutations of %s give sound IR or a CompileError', (name) => {
  const words = wordsOf(name);
  const position = fc.noBias(fc.integer({ min: 1, max: words.length - 1 }));
  const change = fc.oneof(
    fc.nat(words[3]).map((id) => () => id),
    fc.integer({ min: -2, max: 2 }).map((step) => (word) => word + step),
    fc.nat(31).map((bit) => (word) => word ^ (1 << bit)),
    position.map((other) => () => words[other]),
  );
  const outcomes = { read: 0, refused: 0 };
  const property = fc.property(fc.array(fc.tuple(position, change), { minLength: 1, maxLength: 2 }), (mutations) => {
    const mutant = mutations.reduce((all, [at, mutate]) => all.with(at, mutate(all[at])), words);
    try {
      verifyModule(read(bytesOf(mutant)));
      outcomes.read++;
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      outcomes.refused++;
    }
  });
  fc.assert(property, { numRuns: 200, seed: 1 });
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(10);
});
