// Modules that clang made give what their source gives through the OpenCL C front end.
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { type Listing, generate } from '../../compiler/backend.ts';
import { translate } from '../../compiler/frontend.ts';
import { compile } from '../../compiler/index.ts';
import { parseBuildOptions } from '../../compiler/options/index.ts';
import { Diagnostics } from '../../compiler/source/diagnostics.ts';
import { openBinary } from '../../runtime/format/decode.ts';
import { load } from '../../runtime/index.ts';
import { fixture, fixturePath, ownOptions } from './fixtures.ts';

const ITEMS = 24;
const INPUT = Int32Array.from({ length: 64 }, (_, index) => ((index * 7919) % 1499) - 400);

async function open(source, buildOptions = '') {
  const printed = [];
  const { wasm } = compile(source, { width: 4, buildOptions });
  const { kernels } = await load(wasm, { print: (text) => printed.push(text) });
  const signatures = Object.fromEntries(openBinary(wasm).manifest.kernels.map((kernel) => [kernel.name, kernel]));
  return { kernels, printed, signatures };
}

function link(sources, listings: Listing[] = []) {
  const [options, diagnostics] = [parseBuildOptions(), new Diagnostics()];
  const units = sources.map((source) => translate(source, { fileName: 'unit', options }, diagnostics));
  return generate(units, { options, listings }, diagnostics);
}

function swapped(bytes) {
  return bytes.map((_, index) => bytes[index ^ 3]);
}

function openSource(name) {
  const source = readFileSync(fixturePath(name), 'utf8');
  return open(source, ownOptions(source));
}

async function expectSameAnswers(kernel, module, source) {
  const [got, wanted] = [new Int32Array(ITEMS), new Int32Array(ITEMS)];
  await module.kernels[kernel]({ global: [ITEMS], local: [8] }, got, INPUT);
  await source.kernels[kernel]({ global: [ITEMS], local: [8] }, wanted, INPUT);
  expect(new Set(wanted).size).toBeGreaterThan(8);
  expect(got).toEqual(wanted);
}

let fromSource;
beforeAll(async () => {
  fromSource = await openSource('kernels.cl');
});

describe.each([
  ['unoptimised Physical32 of version 1.0, big-endian', () => swapped(fixture('kernels-32'))],
  ['optimised Physical64 of version 1.4', () => fixture('kernels-64')],
])('%s', (_name, bytes) => {
  let module;
  beforeAll(async () => {
    module = await open(bytes());
  });

  test.each(['flow', 'records', 'numbers', 'groups'])('%s gives the answers of its source', (kernel) =>
    expectSameAnswers(kernel, module, fromSource),
  );

  test('a struct argument is laid out as in C, and each work-item changes its own copy', async () => {
    const [record, packed] = [new DataView(new ArrayBuffer(48)), new DataView(new ArrayBuffer(5))];
    record.setBigInt64(8, 1000n << 32n, true);
    record.setFloat32(24, 20000, true);
    [10, 20, 30].forEach((count, index) => record.setInt16(32 + 2 * index, count, true));
    packed.setInt32(1, 500, true);
    const out = new Int32Array(4);
    await module.kernels.by_value({ global: [4] }, out, record, packed);
    expect([...out]).toEqual([21510, 21521, 21532, 21513]);
  });

  test('images are sampled, queried, and read and written with the sign of their format', async () => {
    const colours = { data: Float32Array.of(0, 2, 0, 0, 0, 4, 0, 0), size: [2, 1] };
    const signs = { data: Int8Array.of(-5, 1, 0, 0, 7, -2, 0, 0), size: [2, 1], format: { type: 'SIGNED_INT8' } };
    const [out, copy] = [new Float32Array(2), { ...signs, data: new Int8Array(8) }];
    await module.kernels.pixels({ global: [2] }, out, colours, signs, copy);
    expect([...out]).toEqual([3 - 5 + 1200, 4 + 7 + 1200]);
    expect([...copy.data]).toEqual([-128, 100, 0, 0, 127, -128, 0, 0]);
  });

  test('printf prints numbers, strings and vectors', async () => {
    await module.kernels.prints({ global: [1] }, 7);
    expect(module.printed.join('')).toBe('7 and 3.5 7,-7\n');
  });

  test('the signature has the names, the kinds and the required size of a group', () => {
    const { parameters, requiredGroupSize } = module.signatures.pixels;
    expect(requiredGroupSize).toEqual([2, 1, 1]);
    expect(parameters.map(({ name, kind, typeName }) => `${kind} ${typeName} ${name}`)).toEqual([
      'global float* out',
      ...['colours', 'signs', 'copy'].map((name) => `image image2d_t ${name}`),
    ]);
  });
});

test('group operations, generic pointers and program-scope variables give the answers of their source', async () => {
  const [module, source] = [await open(fixture('groups-64')), await openSource('groups.cl')];
  for (const kernel of ['work_groups', 'sub_groups', 'pointers']) await expectSameAnswers(kernel, module, source);
});

test('strings that keep the types of parameters give their signs and qualifiers', () => {
  const { parameters } = translate(
    fixture('kernels-32'),
    { fileName: '', options: parseBuildOptions() },
    new Diagnostics(),
  ).functions.get('numbers').kernel;
  expect(parameters[1]).toMatchObject({ typeName: 'int*', qualifiers: ['const'] });
  expect(parameters[1].pointee).toEqual({ kind: 'number', scalar: 'int', lanes: 1 });
});

test('a kernel of C++ for OpenCL runs its templates', async () => {
  const { kernels } = await open(fixture('templates'));
  const [curve, orbit] = [new Float32Array(9), new Int32Array(9)];
  await kernels.evaluate({ global: [9] }, curve, orbit);
  expect(curve).toEqual(curve.map((_, x) => 1 - 2 * x + 0.5 * x * x));
  expect(orbit).toEqual(orbit.map((_, x) => 27 * x + 13));
});

describe('Physical64', () => {
  test('a pointer and a size_t take eight bytes, and an integer pointee takes arrays of either sign', async () => {
    const { kernels } = await open(fixture('wide-64'));
    const [out, nodes] = [new BigUint64Array(3), new BigUint64Array(4).fill(0xa5a5a5a5a5a5a5a5n)];
    await kernels.sizes({ global: [1] }, out, nodes);
    expect([...out]).toEqual([16n, 2n ** 64n - 1n, 1n]);
    expect([nodes[0] >> 32n, nodes[2]]).toEqual([0n, 0n]);
  });

  test('64-bit indices keep their strides', () => {
    const { report } = link([fixture('wide-64')], ['report']).listings;
    expect(report).toMatch(/kernel strides runs in whole rows/);
    expect(report).not.toMatch(/not linear|test at run time/);
  });
});

describe('linkage', () => {
  const OTHER_HALF = `
    typedef struct { int count; float mean; } Summary;
    constant int BIAS = 100;
    float weight(int count);
    Summary summarize(Summary summary, float sample) {
      summary.mean += (sample - summary.mean) * weight(++summary.count);
      return summary;
    }`;

  test('Physical32 and OpenCL C call each other, and share variables', async () => {
    const { kernels } = await load(link([fixture('unit-32'), OTHER_HALF]).wasm);
    const out = new Float32Array(1);
    await kernels.average({ global: [1] }, out, Float32Array.of(2, 4, 12, 10));
    expect(out[0]).toBeCloseTo(107);
  });

  test('an import that nothing defines is named', () => {
    expect(() => link([fixture('unit-32')])).toThrow(/'summarize' is declared but never defined/);
  });

  test.each([OTHER_HALF, fixture('kernels-32')])('Physical64 is not linked with 32-bit units', (other) => {
    expect(() => link([fixture('wide-64'), other])).toThrow(/mixed address widths/);
  });
});
