import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { decode, encode } from 'fast-png';
import { expect, test } from 'vitest';
import { clwasm, enterFolder, SAXPY } from './terminal.ts';

const copy = (type) => `kernel void copy(global ${type} *out, global const ${type} *in) {
  size_t i = get_global_id(1) * get_global_size(0) + get_global_id(0);
  out[i] = in[i];
}`;
const RGB = encode({ width: 2, height: 1, channels: 3, data: Uint8Array.of(255, 0, 51, 1, 2, 3) });

test('arguments go by name or in order, an output may be left out, and the launch is timed', async () => {
  enterFolder({ 'k.cl': SAXPY });
  const named = await clwasm('run k.cl --global 4 a=-2 x=count y=fill:0.1');
  expect(named.out).toBe('out = [0.1, -1.9, -3.9, -5.9]\n');
  expect(named.log).toMatch(/^saxpy: 4 work-items in [\d.]+ ms/);
  expect((await clwasm('run k.cl --global 2 zeros:3 -1,2 10,20 -2.5')).out).toBe('out = [12.5, 15, 0]\n');
  expect((await clwasm('run k.cl --global 2 count count 3')).out).toBe('out = [0, 4]\n');
});

test.each([
  ['ulong', '18446744073709551615,0x10', '[18446744073709551615, 16]'],
  ['float3', 'count', '[[0, 1, 2], [3, 4, 5]]'],
  ['double', '-inf,-0', '[-Infinity, -0]'],
  ['struct S', '{"a":1,"b":[2,3]},4,5,6', '[{"a": 1, "b": [2, 3]}, {"a": 4, "b": [5, 6]}]'],
])('a buffer of %s is read and printed', async (type, given, printed) => {
  enterFolder({ 'k.cl': `struct S { char a; float2 b; };\n${copy(type)}` });
  expect((await clwasm(`run k.cl --global 2 in=${given}`)).out).toBe(`out = ${printed}\n`);
});

test('a long buffer is abridged, except as JSON, and random data is the same in each run', async () => {
  enterFolder({ 'k.cl': copy('float') });
  expect((await clwasm('run k.cl --global 10x10 in=count')).out).toMatch(
    /14, 15, \.\.\., 84, .* 99\] \(100 elements\)/,
  );
  const random = async () => JSON.parse((await clwasm('run k.cl --global 100 in=random --json')).out).out;
  const values = await random();
  expect(new Set(values.filter((value) => value >= 0 && value < 1)).size).toBe(100);
  expect(await random()).toEqual(values);
});

test('files are read and written in the format of their names', async () => {
  enterFolder({ 'k.cl': copy('short2'), 'in.csv': '1, 2\n-3, 4\n' });
  await clwasm('run k.cl --global 2 in=@in.csv -o out.bin');
  expect([...readFileSync('out.bin')]).toEqual([1, 0, 2, 0, 0xfd, 0xff, 4, 0]);
  const { out } = await clwasm('run k.cl --global 2 in=@out.bin -o out=out.json -o in=-');
  expect([out, readFileSync('out.json', 'utf8')]).toEqual(['1, 2\n-3, 4\n', '[[1, 2], [-3, 4]]\n']);
});

test.each([
  ['uchar4', '[255, 0, 51, 255]'],
  ['float4', '[1, 0, 0.2, 1]'],
  ['uint', String(0xff3300ff)],
])('a PNG fills a buffer of %s, gives the range, and comes back', async (type, first) => {
  enterFolder({ 'k.cl': copy(type), 'in.png': RGB });
  expect((await clwasm('run k.cl in=@in.png')).out).toContain(`out = [${first},`);
  await clwasm('run k.cl in=@in.png -o out.png');
  const { width, data } = decode(readFileSync('out.png'));
  expect([width, ...data]).toEqual([2, 255, 0, 51, 255, 1, 2, 3, 255]);
});

test('images and samplers', async () => {
  const shift = `kernel void shift(read_only image2d_t in, write_only image2d_t out, sampler_t sampler) {
    int2 at = (int2)(get_global_id(0), 0);
    write_imagef(out, at, read_imagef(in, sampler, at + (int2)(1, 0)));
  }`;
  enterFolder({ 'k.cl': shift, 'in.png': RGB });
  await clwasm('run k.cl in=@in.png sampler=nearest,clamp_to_edge -o out.png');
  expect([...decode(readFileSync('out.png')).data]).toEqual([1, 2, 3, 255, 1, 2, 3, 255]);
  const { out } = await clwasm('run k.cl --global 2x1 in=count:FLOAT out=zeros:FLOAT sampler=clamp');
  expect(out).toBe('out = [[4, 5, 6, 7], [0, 0, 0, 0]]\n');
});

test('groups, local memory and offsets; a repeat starts from the same data and prints once', async () => {
  const source = `kernel void other() {}
  kernel void swap(global int *data, local int *pair, int2 scale) {
    int i = get_global_id(0), l = get_local_id(0);
    pair[l] = data[i];
    barrier(CLK_LOCAL_MEM_FENCE);
    data[i] = pair[1 - l] * scale.y;
    if (i == 2) printf("once\\n");
  }`;
  enterFolder({ 'k.cl': source });
  const { out } = await clwasm('run k.cl -k swap --global 4 --local 2 --offset 2 --repeat 2 --threads 1 count:6 2 10');
  expect(out).toBe('once\ndata = [0, 1, 30, 20, 50, 40]\n');
});

test('the example draws a lit shape on a dark ground', async () => {
  enterFolder({});
  await clwasm(
    'run --global 32x24 -o out.png',
    fileURLToPath(new URL('../../examples/mandelbulb.cl', import.meta.url)),
  );
  const { data } = decode(readFileSync('out.png'));
  const reds = data.filter((_, index) => index % 4 === 0);
  expect(reds[0]).toBeLessThan(30);
  expect(reds.filter((red) => red > 150).length).toBeGreaterThan(40);
});

test('a wrong command line is named', async () => {
  enterFolder({ 'k.cl': copy('uchar2'), 'odd.bin': 'abc', 'bad.png': 'abc' });
  await clwasm('compile k.cl');
  for (const [words, status, message] of [
    ['in=count', 2, '--global is needed'],
    ['--global 0 in=count', 2, '--global takes one to three whole numbers'],
    ['--global 4', 2, "'in' needs a value"],
    ['--global 4 inn=count', 2, "there is no parameter 'inn'"],
    ['--global 4 count count count', 2, "no parameter left for 'count'"],
    ['--global 4 in=cuont', 2, 'takes numbers, @file'],
    ['--global 1 in=1,2,3', 2, 'do not make whole elements'],
    ['--global 1 in=1,256', 2, '256 is not a value of the type uchar'],
    ['--global 4 in=count -k paste', 2, "there is no kernel 'paste'"],
    ['--global 4 in=count --local 3', 2, 'CL_INVALID_WORK_GROUP_SIZE'],
    ['--global 4 in=count out=zeros:5 -o a.png', 2, 'cannot be a PNG'],
    ['--global 4 in=count -DN', 2, 'is compiled already'],
    ['--global 1 in=@odd.bin', 1, 'has 3 bytes'],
    ['in=@bad.png', 1, "cannot read 'bad.png' as PNG"],
  ]) {
    expect(await clwasm(`run k.wasm ${words}`)).toMatchObject({ status, log: expect.stringContaining(message) });
  }
});

test('structs are written to a table as plain numbers, which can be read again', async () => {
  enterFolder({ 'k.cl': `typedef struct { int a; float2 b; } S;${copy('S')}` });
  await clwasm('run k.cl --global 1 in=1,2.5,3 -o out.csv');
  expect((await clwasm('run k.cl --global 1 in=@out.csv -o out=-')).out).toBe('1, 2.5, 3\n');
});
