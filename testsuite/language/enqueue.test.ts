import { describe, expect, it } from 'vitest';
import { generate } from '../../compiler/backend.ts';
import { translate } from '../../compiler/frontend.ts';
import { type Width, compile } from '../../compiler/index.ts';
import { parseBuildOptions } from '../../compiler/options/index.ts';
import { Diagnostics } from '../../compiler/source/diagnostics.ts';
import { createDeviceQueue, load } from '../../runtime/index.ts';

interface Settings {
  readonly items?: number;
  readonly width?: Width;
  readonly options?: string;
  readonly queueBytes?: number;
}

const PRELUDE = `
  #define QUEUE get_default_queue()
  #define ENQUEUE(...) enqueue_kernel(QUEUE, CLK_ENQUEUE_FLAGS_NO_WAIT, __VA_ARGS__)
  #define ONE ndrange_1D(1)
  void append(global int *digits, int digit) { *digits = 10 * *digits + digit; }`;

/** Runs the body of a kernel `k(global int *out)`, and gives `length` entries of `out`. */
async function run(body: string, length: number, { items = 1, width, options = '', queueBytes }: Settings = {}) {
  const source = `${PRELUDE} kernel void k(global int *out) { ${body} }`;
  const { wasm } = compile(source, { width, buildOptions: `-cl-std=CL2.0 ${options}` });
  const { kernels } = await load(wasm, { deviceQueue: createDeviceQueue(queueBytes) });
  expect(Object.keys(kernels)).toEqual(['k']);
  const out = new Int32Array(length);
  await kernels.k({ global: [items] }, out);
  return [...out];
}

describe.each([1, 4, 16] as const)('at width %i', (width) => {
  it("gives each work-item's child its own captures, after the parent's stores", async () => {
    const body = `
      int id = get_global_id(0);
      struct { char small; long2 wide; } extra = {1, (long2)(0, id)};
      enqueue_kernel(QUEUE, id % 3, ndrange_1D(id + 1), ^{ atomic_add(out + id, extra.small + extra.wide.y); });
      out[id] = 1000;`;
    const expected = Array.from({ length: 21 }, (_, id) => 1000 + (id + 1) ** 2);
    expect(await run(body, 21, { items: 21, width })).toEqual(expected);
  });

  it('gives a child local memory and a partial last group', async () => {
    const body = `
      ENQUEUE(ndrange_1D(7, 5), ^(local void *first, local void *second) {
        local int *ids = first;
        local short *tens = second;
        size_t id = get_local_id(0), mirror = get_local_size(0) - 1 - id;
        ids[id] = get_global_id(0);
        tens[id] = 10 * id;
        barrier(CLK_LOCAL_MEM_FENCE);
        out[get_global_id(0)] = ids[mirror] + tens[id];
      }, 5 * sizeof(int), 5 * sizeof(short));`;
    expect(await run(body, 7, { width })).toEqual([4, 13, 22, 31, 40, 6, 15]);
  });
});

it('launches each form of range', async () => {
  const forms = ['1D(6)', '1D(6, 2)', '1D(1, 6, 2)'].concat(
    ['2D', '3D'].flatMap((name) => [`${name}(sizes)`, `${name}(sizes, group)`, `${name}(offsets, sizes, group)`]),
  );
  const launches = forms.map(
    (form, index) => `ENQUEUE(ndrange_${form}, ^{
      size_t last = get_work_dim() - 1;
      atomic_inc(out + ${3 * index});
      out[${3 * index + 1}] = get_global_offset(last);
      out[${3 * index + 2}] = ${form.includes(',') ? 'get_enqueued_local_size(last)' : 'last'};
    });`,
  );
  const body = `size_t offsets[] = {1, 2, 3}, sizes[] = {6, 5, 4}, group[] = {2, 5, 3}; ${launches.join('')}`;
  const expected = [6, 0, 0, 6, 0, 2, 6, 1, 2, 30, 0, 1, 30, 0, 5, 30, 2, 5, 120, 0, 2, 120, 0, 3, 120, 3, 3];
  expect(await run(body, expected.length)).toEqual(expected);
});

it('orders children by events, markers and user events', async () => {
  const body = `
    clk_event_t gate = create_user_event(), events[2], both;
    ENQUEUE(ONE, 1, &gate, &events[0], ^{ ENQUEUE(ONE, ^{ append(out, 2); }); });
    ENQUEUE(ONE, 1, &events[0], &events[0], ^{ append(out, 3); });
    ENQUEUE(ONE, 0, NULL, &events[1], ^{
      append(out, 1);
      set_user_event_status(gate, CL_COMPLETE);
      release_event(gate);
    });
    enqueue_marker(QUEUE, 2, events, &both);
    ENQUEUE(ONE, 1, &both, NULL, ^{ append(out, 4); });
    release_event(both);`;
  expect(await run(body, 1)).toEqual([1234]);
});

it('frees an event with its last reference', async () => {
  const body = `
    for (int i = 0; i < 10000; i++) {
      clk_event_t event = create_user_event();
      retain_event(event);
      release_event(event);
      out[0] += is_valid_event(event);
      release_event(event);
      out[1] += is_valid_event(event) + is_valid_event(CLK_NULL_EVENT);
    }`;
  expect(await run(body, 2)).toEqual([10_000, 0]);
});

it('gives the times of a child, asked before or after it ends', async () => {
  const body = `
    global ulong *times = (global ulong *)(out + 2);
    for (int i = 0; i < 4; i++) times[i] = -1;
    clk_event_t event;
    ENQUEUE(ONE, 0, NULL, &event, ^{ out[0] = 1; });
    capture_event_profiling_info(event, CLK_PROFILING_COMMAND_EXEC_TIME, times);
    ENQUEUE(ONE, 1, &event, NULL, ^{
      capture_event_profiling_info(event, CLK_PROFILING_COMMAND_EXEC_TIME, times + 2);
      out[1] = times[0] <= times[1] && times[1] != -1 && times[2] == times[0] && times[3] == times[1];
    });`;
  expect((await run(body, 10)).slice(0, 2)).toEqual([1, 1]);
});

it('answers the questions about a block', async () => {
  const body = `
    void (^block)(local void *) = ^(local void *p) {
      out[0] = get_num_sub_groups();
      out[1] = get_max_sub_group_size();
    };
    ndrange_t range = ndrange_1D(10, 10);
    ENQUEUE(range, block, 4);
    out[2] = get_kernel_sub_group_count_for_ndrange(range, block);
    out[3] = get_kernel_max_sub_group_size_for_ndrange(range, block);
    uint most = get_kernel_work_group_size(block);
    out[4] = most % get_kernel_preferred_work_group_size_multiple(block);
    ENQUEUE(ndrange_1D(most, most), ^{ out[5] = get_local_size(0) == most; });`;
  expect(await run(body, 6)).toEqual([3, 4, 3, 4, 0, 1]);
});

describe.each(['', '-g'])('with options "%s"', (options) => {
  const code = (name: string) => `CLK_${options ? name : 'ENQUEUE_FAILURE'}`;

  it('refuses what cannot be enqueued', async () => {
    const refusals = {
      'enqueue_kernel(CLK_NULL_QUEUE, 0, ONE, ^{})': 'INVALID_QUEUE',
      'ENQUEUE(ndrange_1D(1 << 20, 1 << 20), ^{})': 'INVALID_NDRANGE',
      'ENQUEUE(ONE, 1, NULL, NULL, ^{})': 'INVALID_EVENT_WAIT_LIST',
      'ENQUEUE(ONE, 1, &event, NULL, ^{})': 'INVALID_EVENT_WAIT_LIST',
      'enqueue_marker(QUEUE, 0, NULL, &event)': 'INVALID_EVENT_WAIT_LIST',
      'ENQUEUE(ONE, ^(local void *p) {}, 0)': 'INVALID_ARG_SIZE',
      '({ while (is_valid_event(create_user_event())); ENQUEUE(ONE, 0, NULL, &event, ^{}); })':
        'EVENT_ALLOCATION_FAILURE',
    };
    const checks = Object.entries(refusals).map(([call, name]) => `*out++ = ${call} == ${code(name)};`);
    const body = `clk_event_t event = CLK_NULL_EVENT; ${checks.join('\n')}`;
    expect(await run(body, checks.length, { options })).toEqual(checks.map(() => 1));
  });

  it('says when the queue is full, and runs what it took', async () => {
    const body = `
      int outcome = ENQUEUE(ONE, ^{ atomic_inc(out); });
      atomic_inc(out + (outcome == CLK_SUCCESS ? 1 : outcome == ${code('DEVICE_QUEUE_FULL')} ? 2 : 3));`;
    const [ran, taken, refused] = await run(body, 4, { options, items: 2000, queueBytes: 16_384 });
    expect([ran, taken + refused, taken > 0 && refused > 0]).toEqual([taken, 2000, true]);
  });
});

it('keeps the blocks of linked sources apart, and lets a kernel enqueue itself', async () => {
  const options = parseBuildOptions('-cl-std=CL2.0');
  const prelude = PRELUDE.replace('void append', 'static void append');
  const units = [
    'void other(global int *); kernel void k(global int *out) { if (*out < 100) ENQUEUE(ONE, ^{ other(out); }); }',
    'kernel void k(global int *); void other(global int *out) { ENQUEUE(ONE, ^{ append(out, 7); k(out); }); }',
  ].map((source) => translate(prelude + source, { fileName: 'a.cl', options }, new Diagnostics()));
  const { wasm } = generate(units, { options }, new Diagnostics());
  const out = new Int32Array(1);
  await (await load(wasm, { deviceQueue: createDeviceQueue() })).kernels.k({ global: [1] }, out);
  expect(out[0]).toBe(777);
});
