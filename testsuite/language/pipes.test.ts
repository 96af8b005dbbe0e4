import { describe, expect, it } from 'vitest';
import { compile } from '../../compiler/index.ts';
import { createPipe, load } from '../../runtime/index.ts';

const grouped = (group: string, rank: string, size: string) => `
  kernel void ${group}_put(write_only pipe int p) {
    reserve_id_t id = ${group}_reserve_write_pipe(p, ${size});
    if (!is_valid_reserve_id(id)) return;
    int value = get_global_id(0);
    write_pipe(p, id, ${rank}, &value);
    ${group}_commit_write_pipe(p, id);
  }
  kernel void ${group}_take(read_only pipe int p, global int *out) {
    reserve_id_t id = ${group}_reserve_read_pipe(p, ${size});
    if (!is_valid_reserve_id(id)) return;
    read_pipe(p, id, ${rank}, out + get_global_id(0));
    ${group}_commit_read_pipe(p, id);
  }`;

const SOURCE = `
  kernel void put(write_only pipe int p, int first, global int *outcomes) {
    int value = first + get_global_id(0);
    outcomes[get_global_id(0)] = write_pipe(p, &value);
  }
  int next(read_only pipe int p) { int value; return read_pipe(p, &value) == 0 ? value : -1; }
  kernel void take(read_only pipe int p, global int *out) { out[get_global_id(0)] = next(p); }
  kernel void relay(read_only pipe int in, write_only pipe int out) {
    for (int round = 0; round < 20; round++) {
      int value = next(in);
      if (value >= 0) while (write_pipe(out, &value) != 0);
    }
  }
  kernel void measure(read_only pipe int p, global uint *out) {
    out[0] = get_pipe_num_packets(p);
    out[1] = get_pipe_max_packets(p);
  }

  typedef struct { char letters[7]; } Word;
  kernel void reserved(write_only pipe Word out, read_only pipe Word in, global int *seen) {
    Word word = {"first"}, second = {"second"};
    *seen++ = is_valid_reserve_id(reserve_write_pipe(out, 4)) + is_valid_reserve_id(CLK_NULL_RESERVE_ID);
    reserve_id_t id = reserve_write_pipe(out, 2);
    write_pipe(out, id, 1, &second);
    write_pipe(out, id, 0, &word);
    *seen++ = read_pipe(in, &word);
    commit_write_pipe(out, id);
    id = reserve_read_pipe(in, 2);
    *seen++ = is_valid_reserve_id(reserve_write_pipe(out, 2));
    for (int i = 0; i < 2; i++) *seen++ = read_pipe(in, id, i, &word) + word.letters[4];
    commit_read_pipe(in, id);
  }
  ${grouped('work_group', 'get_local_id(0)', 'get_local_size(0)')}
  ${grouped('sub_group', 'get_sub_group_local_id()', 'get_sub_group_size()')}`;

const count = (length: number, first = 0) => Array.from({ length }, (_, index) => first + index);
const sorted = (values: Int32Array) => [...values.toSorted()];

describe.each([1, 4, 16] as const)('at width %i', async (width) => {
  const program = await load(compile(SOURCE, { width, buildOptions: '-cl-std=CL2.0' }).wasm);
  const { kernels } = program;
  const put = async (pipe, items: number, first = 0) => {
    const outcomes = new Int32Array(items);
    await kernels.put({ global: [items] }, pipe, first, outcomes);
    return outcomes;
  };
  const take = async (pipe, items: number) => {
    const out = new Int32Array(items);
    await kernels.take({ global: [items] }, pipe, out);
    return out;
  };

  it('keeps the order round the ring, and refuses when full or empty', async () => {
    const pipe = createPipe(program, 4, 3);
    for (const value of count(7)) {
      await put(pipe, 1, value);
      if (value > 0) expect([...(await take(pipe, 1))]).toEqual([value - 1]);
    }
    expect(sorted(await put(pipe, 5))).toEqual([-1, -1, -1, 0, 0]);
    const sizes = new Uint32Array(2);
    await kernels.measure({ global: [1] }, pipe, sizes);
    expect([...sizes]).toEqual([3, 3]);
    expect(sorted(await take(pipe, 5)).filter((value) => value < 0)).toHaveLength(2);
  });

  it('loses and repeats nothing while many work-items read and write at once', async () => {
    const pipe = createPipe(program, 4, 1001);
    await put(pipe, 1000);
    await kernels.relay({ global: [20_000], local: [50] }, pipe, pipe);
    expect(sorted(await take(pipe, 1001))).toEqual(count(1001, -1));
  });

  it('shows a reservation to the other side only once it is committed', async () => {
    const pipe = createPipe(program, 7, 3);
    for (let lap = 0; lap < 2; lap++) {
      const seen = new Int32Array(5);
      await kernels.reserved({ global: [1] }, pipe, pipe, seen);
      expect([...seen]).toEqual([0, -1, 0, 't'.charCodeAt(0), 'n'.charCodeAt(0)]);
    }
  });

  it.each([
    ['work_group', { global: [23], local: [10] }, 3],
    ['sub_group', { global: [10], local: [10] }, 3],
  ])('reserves one run of packets for each %s', async (group, range, groups) => {
    const [items] = range.global;
    const pipe = createPipe(program, 4, items);
    await kernels[`${group}_put`](range, pipe);
    const out = new Int32Array(items);
    await kernels[`${group}_take`](range, pipe, out);
    expect(sorted(out)).toEqual(count(items));
    // Groups come in any order, so runs may break where a group of writers or of readers ends.
    const breaks = count(items - 1).filter((index) => out[index + 1] !== out[index] + 1);
    expect(breaks.length).toBeLessThanOrEqual(2 * (groups - 1));
  });
});
