import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeSection, openBinary } from '../../runtime/format/decode.ts';
import { encodeSection } from '../../runtime/format/section.ts';
import { CLError } from '../../runtime/index.ts';
import { binaryOf } from './setup.ts';

const wasm = binaryOf('constant int table[] = {1, 2}; kernel void k(global int *p, float2 f) { *p = table[*p]; }');
const { manifest, initialData } = openBinary(wasm);
const section = encodeSection({ manifest, initialData });
const EMPTY_MODULE = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);

test('a section decodes to what was encoded', () => {
  expect(decodeSection(section)).toEqual({ manifest, initialData });
  expect(manifest.kernels.map(({ name }) => name)).toEqual(['k']);
});

test('a file that is not ours says what it is', () => {
  expect(() => openBinary(new TextEncoder().encode('kernel void k() {}'))).toThrow('is not WebAssembly');
  expect(() => openBinary(Uint8Array.of(3, 2, 0x23, 7, 0, 0))).toThrow('is SPIR-V');
  expect(() => openBinary(EMPTY_MODULE)).toThrow('has no "clwasm" section');
  expect(() => openBinary(new WebAssembly.Module(EMPTY_MODULE))).toThrow('has no "clwasm" section');
});

test('a file that is cut short anywhere is refused', () => {
  for (let length = 4; length < wasm.length; length++) {
    expect(() => openBinary(wasm.subarray(0, length)), `${length} bytes`).toThrow(
      /CL_INVALID_BINARY.*(truncated|damaged)/,
    );
  }
  expect(() => openBinary(wasm.subarray(0, -1))).toThrow(`is truncated: it has ${wasm.length - 1} bytes`);
});

test('a newer format asks for a newer runtime', () => {
  expect(() => decodeSection(section.with(0, 200))).toThrow(/version 200, not \d+, so it is newer: update clwasm/);
});

test('a section with any bit changed is refused, unless that makes its version an older one', () => {
  expect(() => decodeSection(section.with(0, 0))).toThrow(/version 0, not \d+, so it is damaged/);
  for (let index = 1; index < section.length; index++) {
    expect(() => decodeSection(section.with(index, section[index] ^ (1 << (index % 8))))).toThrow('CL_INVALID_BINARY');
  }
});

test('a changed byte gives a program or CL_INVALID_BINARY, and nothing else', () => {
  const property = fc.property(fc.nat(wasm.length - 1), fc.nat(255), (index, byte) => {
    try {
      return openBinary(wasm.with(index, byte)).manifest.kernels.length === 1;
    } catch (error) {
      return error instanceof CLError && error.code === -42;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});
