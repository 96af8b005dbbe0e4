import { describe, expect, test } from 'vitest';
import { listing } from '../harness/kernels.ts';

const kernel = (body, type = 'float', attributes = '') =>
  `kernel ${attributes} void test(global ${type} *out, global const ${type} *in, global const int *index, int n) {
    int i = get_global_id(0);
    ${body}
  }`;

/** The accesses to global memory in the code of the given width, as `load f32x16` or `scatter`. */
function accesses(source, width = 16) {
  const text = listing('wide-ir', source, { width });
  const typeOf = (name) => new RegExp(`${name}:(\\w+)`).exec(text)?.[1];
  const all = [
    ...[...text.matchAll(/:(\w+) = (load|gather) global/g)].map(([, type, kind]) => `${kind} ${type}`),
    ...[...text.matchAll(/(store|scatter) global .*(%\d+)$/gm)].map(([, kind, value]) => `${kind} ${typeOf(value)}`),
  ];
  return all.filter((access) => Number(/x(\d+)$/.exec(access)?.[1]) >= width);
}

const report = (source) => listing('report', source);

describe('the widest code', () => {
  test('reaches adjacent elements with one vector access, and has no mask for a range guard', () => {
    expect(accesses(kernel('if (i < n) out[i] = 2 * in[i];'))).toEqual(['load f32x16', 'store f32x16']);
  });

  test('reads a clamped window without a gather', () => {
    const source = kernel('float s = 0; for (int d = -n; d <= n; d++) s += in[clamp(i + d, 0, 999)]; out[i] = s;');
    expect(accesses(source)).toEqual(['load f32x16', 'store f32x16']);
  });

  test('reads rows and columns that come from one id without a gather', () => {
    expect(accesses(kernel('out[i] = in[(i / n + 1) * 4096 + i % n];'))).toEqual(['load f32x16', 'store f32x16']);
  });

  test.each([
    ['is reflected at the edges', 'int x = i - n; if (x < 0) x = -x - 1; if (x >= 99) x = 197 - x; out[i] = in[x];'],
    ['is mirrored by min and max', 'int x = i - n; out[i] = in[min(198 - x, max(x, -x))];'],
    ['is halved', 'out[i] = in[(2 * i + n) / 2];'],
  ])('has no vector of indices for one that %s', (_, body) => {
    const [entry] = listing('wide-ir', kernel(body), { width: 16 }).split('\n}');
    expect(entry).toContain('f32x16 = load global');
    expect(entry).not.toContain('i1x16');
  });

  test('bets on after a store that may be repeated, and not after one that changes what it has read', () => {
    const body = 'out[i] = in[i]; out[i + n] = in[clamp(i - 1, 0, n)];';
    expect(listing('wide-ir', kernel(body).replace('*out', '*restrict out'), { width: 16 })).not.toContain('i1x16');
    expect(listing('wide-ir', kernel(body), { width: 16 })).toContain('i1x16');
  });

  test('transposes nothing where both sides of a call work on components', () => {
    const helper =
      '__attribute__((noinline)) float4 f(float4 v) { return (float4)(v.y * v.z, v.x - v.w, v.x * v.y, 1); }';
    const body = 'float x = in[i]; float4 v = f((float4)(x, x * x, x + 1, 3 - x)); out[i] = v.x * v.y + v.z * v.w;';
    const text = listing('wat', `${helper}\n${kernel(body)}`, { width: 16 });
    expect(text).toContain('f.x4(split).split');
    expect(text).not.toContain('i8x16.shuffle');
  });

  test('sees through 64-bit indices', () => {
    expect(accesses(kernel('long at = (long)i + n; out[at] = in[at + 1];'))).toEqual(['load f32x16', 'store f32x16']);
  });

  test('reads and writes interleaved channels as whole spans', () => {
    const body = `uchar r = in[3 * i], g = in[3 * i + 1], b = in[3 * i + 2];
      out[3 * i] = b, out[3 * i + 1] = r, out[3 * i + 2] = g;`;
    expect(accesses(kernel(body, 'uchar'))).toEqual(['load i8x48', 'store i8x48']);
  });

  test('never reads global memory in order to store under a mask', () => {
    expect(accesses(kernel('if (index[i] > 0) out[i] = i;'))).toEqual([
      'load i32x16',
      'store f32x16',
      'scatter f32x16',
    ]);
  });

  test('keeps a pointer that moves across barriers linear', () => {
    const body = `float s = 0;
      for (int k = 0; k < n; k++, i += n) { barrier(0); s += in[i]; }
      out[get_global_id(0)] = s;`;
    expect(accesses(kernel(body)).filter((access) => access.startsWith('gather'))).toEqual([]);
  });

  test('is all that a required group size needs', () => {
    const source = kernel('out[i] = in[get_local_id(0)];', 'float', '__attribute__((reqd_work_group_size(64, 1, 1)))');
    expect(listing('wide-ir', source, { width: 16 }).match(/store global/g)).toHaveLength(1);
  });
});

describe('the report', () => {
  test('names a gather by its line, with the reason', () => {
    expect(report(kernel('float x = in[index[i]];\n out[i] = exp(x);'))).toMatch(
      /test\.cl:3:\d+: gather: the address is not linear/,
    );
  });

  test('gives the distance of a scatter', () => {
    expect(report(kernel('out[40 * i] = exp(in[i]);'))).toMatch(/test\.cl:3:\d+: scatter: .* 160 bytes apart/);
  });

  test('has a line for each region', () => {
    expect(report(kernel('out[i] = 1;\n barrier(CLK_GLOBAL_MEM_FENCE);\n out[i] += in[i];'))).toMatch(
      /runs in groups.*\n.*from the start: \d+ work-items.*\n {2}test\.cl:4:\d+: after this barrier: \d+ work-items/,
    );
  });

  test('says why nothing but gathers stays scalar', () => {
    const body = 'float s = 0; for (int k = index[i]; k < index[i + 1]; k++) s += in[k] * in[index[k]]; out[i] = s;';
    expect(report(kernel(body))).toMatch(/1 work-item a step, because .* slower/);
  });

  test('shares among lanes the cache lines of a loop that strides by the range', () => {
    const counts = [...'xyzw'].map((byte) => `atomic_inc(bins + as_uchar4(in[k]).${byte});`).join('');
    const body = `local int bins[256];
      for (int k = i; k < n; k += get_global_size(0)) { ${counts} }
      barrier(CLK_LOCAL_MEM_FENCE);
      out[i] = bins[i & 255];`;
    expect(report(kernel(body, 'int'))).toMatch(/start: \d+ work-items a step/);
  });

  test('says why a lock stays scalar', () => {
    expect(report(kernel('while (atomic_xchg(out, 1)); out[1]++; atomic_xchg(out, 0);', 'int'))).toMatch(
      /may wait for another/,
    );
  });

  test('never leaves a row of 8 to scalar code, in a group of several dimensions', () => {
    const rounds = 'u = sin(u) * n;'.repeat(60);
    const body = `float u = n; ${rounds} out[get_local_id(1) * n + i] = u * in[i];`;
    expect(report(kernel(body))).toMatch(/start: (8 work-items a step|16 work-items a step.* by 8)/);
  });

  test('says when lanes lie along y', () => {
    expect(report(kernel('int at = i * n + get_global_id(1); out[at] = in[at];'))).toMatch(
      /whole rows, with lanes along dimension 1/,
    );
  });
});
