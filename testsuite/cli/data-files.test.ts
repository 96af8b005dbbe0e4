// Files as people and programs save them, read for a buffer of `clwasm run`.
import { readFileSync } from 'node:fs';
import { crc32, deflateSync } from 'node:zlib';
import { decode, encode } from 'fast-png';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { formatOf, readDataFile } from '../../bin/run/formats/index.ts';
import { formatLeaves } from '../../bin/run/numbers.ts';
import { clwasm, enterFolder } from './terminal.ts';

const number = (scalar, lanes = 1) => ({ kind: 'number', scalar, lanes });
const struct = (size, ...fields) => ({
  kind: 'struct',
  name: 'S',
  size,
  fields: fields.map(([name, offset, type]) => ({ name, offset, type })),
});
const FLOAT = number('float');
const POINT = struct(8, ['x', 0, FLOAT], ['y', 4, FLOAT]);
const BODY = struct(16, ['id', 0, number('short')], ['at', 4, POINT], ['mass', 12, FLOAT]);

/** The numbers with blanks between them, followed by any warnings, or else the error. */
async function read(name, content, element = FLOAT) {
  enterFolder({ [name]: content });
  const warnings = [];
  const spy = vi.spyOn(console, 'error').mockImplementation((text) => void warnings.push(text));
  onTestFinished(() => spy.mockRestore());
  return readDataFile(name, element, 'data').then(
    (data) => [...formatLeaves(data).flat(), ...warnings].join(' '),
    (error) => error.message,
  );
}

describe('a table', () => {
  test.each([
    'x,y\n1.5,2\n-3,4000\n',
    'Run 3, of 7; final\n\nx [m],y (m/s)\nm,m/s\n1.5,2\n-3,4000',
    '2024-05-01 12:00\nPM2.5,x1\n\t1.5,2\t\n-3\t,4000',
    'Samples,2\nx,y\n1.5,2\n-3,4000',
    'Experiment 1\n\n1.5 2\n-3 4000',
    'Results of 2024,\n,\n1.5,2\n,\n-3,4000\n,\n',
    '"first\nline",5" pipe\n1.5,2\n-3,4000',
    '# x y, "as measured\n1.500000e+00 2.0e+00  # good\n-3.0e+00 4.0e+03\n# end\n',
    '% MATLAB\n   1.5D+00   2\n  -3\t4000\n',
    '1,5;2;\r\n\r\n"-3";4000;\r\n',
    '1,5\t2\n-3\t4.000,0',
    '1,5 2\n−3 4\u00a0000',
    '"1,5","2"\n"-3","4000"',
    '1.5, "2"\n-3, "4,000"',
    '1.5,\t2,\n-3,\t4000',
    '1.5|2\n-3|4000',
    'sep=:\n1.5:2\n-3:4000',
    '1.5,2,-3\n4000',
    ',,\n,x,y\n,1.5,2\n,-3,4000',
    ',x,y\n0,1.5,2\n1,-3,4000',
    ',0,1\n0,1.5,2\n1,-3,4000',
    '"","x","y"\n"1",1.5,2\n"2",-3,4000',
    'Wert in mm\n1,5\n2\n-3\n4000',
    'Run 12\n1.5\n2\n\n-3\n4000',
    'x\n１．５\n2\n-3\n4000',
    'sep=;\n1,5\n2\n-3\n4000',
    Buffer.from('\ufeffGröße\t高さ\r1.5\t2\r-3\t4000', 'utf16le'),
    Buffer.from('Größe;Höhe\n1,5;2\n-3;4000', 'latin1'),
  ])('%j gives the clean numbers', async (table) => {
    expect(await read('a.CSV', table)).toBe('1.5 2 -3 4000');
  });

  test.each([
    ['1,5\n2\n3,25\n', 'line 2 may be of one column with decimal commas'],
    ['1,5\n2,05\n', 'line 2 may be of one column with decimal commas'],
    ['Wert\n1,5\n2,25\n', 'line 2 may be of one column with decimal commas'],
    ['1\t1,234\n2\t3', "line 1 has '1,234', whose comma may be decimal"],
    ['1,5;2\n2.5;3', "line 2, cell 1: '2.5' is not a number with a decimal comma"],
    ['1,\n3,4', 'line 1, cell 2: it is empty'],
    ['1,2\n3,', 'line 2, cell 2: it is empty'],
    ['1\t\t3', 'line 1, cell 2: it is empty'],
    ['x,y\n1,\n3,', 'line 2, cell 2: it is empty'],
    ['x,y\n,1\n,3', 'line 2, cell 1: it is empty'],
    ['x\n1\n""\n3', 'line 3, cell 1: it is empty'],
    ['"a\nb",c,d\n1,2,3\n4,5\n6,7,8', 'line 4 has 2 cells, and line 3 has 3'],
    ['1 2\n3;4', 'line 2 has 2 cells, and line 1 has 1'],
    ['1 2\n3 4 5', 'line 2 has 3 cells, and line 1 has 2'],
    ['x,y\nn/a,2\n3,4', "line 2, cell 1: 'n/a' is not a number"],
    ['x,y\noops,2\n3,4', "line 2, cell 1: 'oops' is not a number"],
    ['#DIV/0!\n2', "line 1, cell 1: '#DIV/0!' is not a number"],
    ['1.5x\n2', "line 1, cell 1: '1.5x' is not a number"],
    ['1,2\n3,(4)', "line 2, cell 2: '(4)' is not a number"],
    ['1,2\nTotal,2', "line 2, cell 1: 'Total' is not a number"],
    ['1,2\n"3,4\n5,6', 'line 2 has a quote'],
    ['x,y\n', 'there are no numbers'],
    ['', 'there are no numbers'],
  ])('%j is refused', async (table, message) => {
    expect(await read('a.csv', table)).toContain(`a.csv: ${message}`);
  });

  test.each([
    ['Y,X (mm)\n2,1', POINT, '1 2'],
    ['# y x\n2 1', POINT, '1 2'],
    ['y,x\n2,1', number('float', 2), '1 2'],
    ['mass,at_y,at_x,id\n4,3,2,1', BODY, '1 2 3 4'],
    ['when,y,x\n2024-05-01 12:00,2,1', POINT, '1 2 clwasm: warning: a.tsv: column 1 is left out'],
    ['x,height\n1,2', POINT, '1 2'],
    ['x,t,y\n1,9,2', POINT, '1 2 clwasm: warning: a.tsv: column 2 is left out'],
    ['town,n\nNew York,1\nRome,2', FLOAT, '1 2 clwasm: warning: a.tsv: column 1 is left out'],
    ['height,x\n1,2', POINT, "a.tsv: line 1 names members of the struct, but not one column 'y'"],
    ['Counts\n1,2\nTRUE,4', number('int'), '1 2 1 4'],
    ['1,125;2,375', FLOAT, '1.125 2.375'],
    ['1\n2.5', number('int'), 'a.tsv: line 2, cell 1: 2.5 is not a value of the type int'],
    ['1,2,3\n4,5,6', number('int', 2), expect.stringContaining('a row has 3 numbers and an element takes 2')],
  ])('%j suits the element', async (table, element, expected) => {
    expect(await read('a.tsv', table, element)).toEqual(expected);
  });
});

test.each([
  ['[[1, 2], [3], 4,] // rows', FLOAT, '1 2 3 4'],
  ['[NaN, -Infinity, "Infinity", -0, true]', FLOAT, 'NaN -Infinity Infinity -0 1'],
  ['[18446744073709551615, 9007199254740993]', number('ulong'), '18446744073709551615 9007199254740993'],
  ['[{"y": 2, "x": 1, "note": "good"}, [3, 4]]', POINT, '1 2 3 4'],
  ['{"y": 2, "x": 1}\n{"x": 3, "y": 4}\n', POINT, '1 2 3 4'],
  ['[{"mass": 4, "at": {"y": 3, "x": 2}, "id": 1}, [5, {"y": 7, "x": 6}, 8]]', BODY, '1 2 3 4 5 6 7 8'],
  ['[{"y": 2, "x": 1}]', number('int', 2), '1 2'],
  ['[{"re": 1, "im": 2}, {"im": 4, "re": 3}]', number('int', 2), '1 2 3 4'],
  ['{"other": [9], "data": [1, 2]}', FLOAT, '1 2'],
  ['{"count": 2, "values": [1, 2]}', FLOAT, '1 2'],
  ['{"a": [1], "b": [2]}', FLOAT, "a.json: any of a, b could be meant: call one 'data'"],
  ['[1, 2, 3', FLOAT, 'a.json: the JSON is cut short'],
  ['[[1, 2],\n[3, 4],\n', FLOAT, 'a.json: the JSON is cut short'],
  ['[1,\n2 3]', FLOAT, expect.stringContaining('a.json: line 2 is not valid JSON')],
  ['[[1, null]]', FLOAT, 'a.json: at [0][1], null is not a number'],
  ['[{"x": 1}, {"y": 2}]', POINT, "a.json: at [0], the member 'y' is missing"],
  ['[{"x": 1, "y": 2, "z": 3}]', POINT, "a.json: at [0], 'z' is none of the members x, y"],
  ['{"x": [1, 2], "y": [3, 4]}', POINT, "a.json: 'x' takes 1, not 2 numbers"],
])('the JSON %j', async (json, element, expected) => {
  expect(await read('a.json', json, element)).toEqual(expected);
});

describe('a PNG', () => {
  const word = (value) => Buffer.from(Uint32Array.of(value).buffer).reverse();
  function chunk([type, data]) {
    const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
    return Buffer.concat([word(data.length), body, word(crc32(body))]);
  }
  /** Two pixels wide. */
  function png({ height = 1, depth, colour, interlace = 0, rows, ...more }) {
    const IHDR = [0, 0, 0, 2, 0, 0, 0, height, depth, colour, 0, 0, interlace];
    const IDAT = deflateSync(Buffer.from(rows.flatMap((row) => [0, ...row])));
    const chunks = Object.entries({ IHDR, ...more, IDAT, IEND: [] }).map(chunk);
    return Buffer.concat([Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'), ...chunks]);
  }
  const GREY = png({ depth: 8, colour: 0, rows: [[9, 200]], tRNS: [0, 9] });
  const RGBA = number('uchar', 4);

  test.each([
    ['with a transparent grey', GREY, RGBA, '9 9 9 0 200 200 200 255'],
    ['with data after its end', Buffer.concat([GREY, Buffer.from('more')]), number('uchar'), '9 200'],
    [
      'with a transparent colour',
      png({ depth: 8, colour: 2, rows: [[1, 2, 3, 1, 2, 4]], tRNS: [0, 1, 0, 2, 0, 3] }),
      RGBA,
      '1 2 3 0 1 2 4 255',
    ],
    [
      'with a palette',
      png({ depth: 2, colour: 3, rows: [[0x40]], PLTE: [1, 2, 3, 4, 5, 6], tRNS: [7] }),
      RGBA,
      '4 5 6 255 1 2 3 7',
    ],
    [
      'that is interlaced',
      png({ height: 2, depth: 1, colour: 0, interlace: 1, rows: [[0x80], [0], [0x40]] }),
      number('uchar'),
      '255 0 0 255',
    ],
    [
      'of 16 bits',
      png({ depth: 16, colour: 4, rows: [[1, 0, 0, 2, 0, 3, 255, 255]] }),
      number('ushort'),
      '256 2 3 65535',
    ],
    [
      'with a palette that it does not use',
      png({ depth: 16, colour: 2, rows: [[1, 0, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6]], PLTE: [1, 2, 3] }),
      number('ushort'),
      '256 2 3 4 5 6',
    ],
    ['that is cut short', GREY.subarray(0, -20), RGBA, "cannot read 'a.png' as PNG: it is cut short"],
    [
      'that lacks a row',
      png({ height: 2, depth: 8, colour: 0, rows: [[1, 2]] }),
      RGBA,
      "cannot read 'a.png' as PNG: it is damaged",
    ],
  ])('%s', async (_, file, element, expected) => {
    expect(await read('a.png', file, element)).toBe(expected);
  });

  test.each([1, 2, 3, 4].flatMap((channels) => [8, 16].map((depth) => [channels, depth])))(
    'of %i channels of %i bits is written as it was read',
    async (channels, depth) => {
      const data = (depth === 8 ? Uint8Array : Uint16Array).from(
        { length: 6 * channels },
        (_, index) => 2579 * index + 1,
      );
      enterFolder({ 'a.png': encode({ width: 3, height: 2, channels, depth, data }) });
      const read = await readDataFile('a.png', number(depth === 8 ? 'uchar' : 'ushort'), 'data');
      const written = (await formatOf('a.png')).write({ data: read });
      expect(decode(written)).toMatchObject({ width: 3, height: 2, channels, depth, data });
    },
  );
});

describe('a .npy file', () => {
  function npy(descr, shape, bytes, order = 'False') {
    const header = `{'descr': ${descr}, 'fortran_order': ${order}, 'shape': ${shape}, }`.padEnd(117);
    return Buffer.concat([
      Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, 'latin1'),
      Buffer.from(bytes.buffer ?? bytes),
    ]);
  }

  test.each([
    [npy("'<f8'", '(2,)', Float64Array.of(1.5, -2)), FLOAT, '1.5 -2'],
    [npy("'<i8'", '()', BigInt64Array.of(-7n)), number('int'), '-7'],
    [npy("'>u2'", '(2,)', [1, 0, 0, 2]), FLOAT, '256 2'],
    [npy("'<f2'", '(1,)', [0, 0x3e]), FLOAT, '1.5'],
    [npy("'<c8'", '(1,)', Float32Array.of(1, 2)), number('float', 2), '1 2'],
    [npy("'|u1'", '(2, 3)', [1, 4, 2, 5, 3, 6], 'True'), number('int', 3), '1 2 3 4 5 6'],
    [npy("[('y', '|u1'), ('', '|V1'), ('x', '>i2')]", '(1,)', [2, 9, 0, 1]), POINT, '1 2'],
    [
      npy("'<f8'", '(2,)', Float64Array.of(1, 2.5)),
      number('int'),
      'a.npy: number 2: 2.5 is not a value of the type int',
    ],
    [npy("'<f4'", '(2,)', [0, 0, 0, 0]), FLOAT, 'a.npy: its shape takes 8 bytes, and it has 4'],
    [npy("'|O'", '(1,)', [0]), FLOAT, "a.npy: numpy's type '|O' holds no numbers that a kernel can take"],
    [npy("'<f4'", '(2,)', []).subarray(0, 30), FLOAT, 'a.npy: its header is damaged or cut short'],
  ])('is read (%#)', async (file, element, expected) => {
    expect(await read('a.npy', file, element)).toBe(expected);
  });

  test('is written with the shape of the range, and without padding', async () => {
    enterFolder({ 'k.cl': 'typedef struct { char a; short2 b; } S; kernel void k(global uchar3 *v, global S *s) {}' });
    await clwasm('run k.cl --global 2x1 v=count s={"b":[2,3],"a":1} -o v=v.npy -o s=s.NPY -o s=s.tsv');
    expect(readFileSync('v.npy')).toEqual(npy("'|u1'", '(1, 2, 3)', [0, 1, 2, 3, 4, 5]));
    expect(readFileSync('s.NPY')).toEqual(npy("[('a', '|i1'), ('b', '<i2', (2,))]", '(1,)', [1, 2, 0, 3, 0]));
    expect(readFileSync('s.tsv', 'utf8')).toBe('1\t2\t3\n');
  });
});

test.each([
  ['a.dat', '# t\n1 2\n3 4\n', FLOAT, '1 2 3 4'],
  ['a.dat', '1\n', number('uchar'), '49 10'],
  ['a.bin', '1\n', number('ushort'), '2609'],
  ['a.xlsx', 'PK\x03\x04', FLOAT, "'a.xlsx' is not decoded: save it as .csv, or name it .bin if its bytes are meant"],
])('%s holds bytes, unless it evidently does not (%#)', async (name, content, element, expected) => {
  expect(await read(name, content, element)).toBe(expected);
});
