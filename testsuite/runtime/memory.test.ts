import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { GUARD_BYTES, MAX_ALIGNMENT, RESERVED_LOW_BYTES } from '../../runtime/format/launch.ts';
import { Allocator } from '../../runtime/memory/allocator.ts';
import { Heap } from '../../runtime/memory/heap.ts';

afterEach(() => vi.restoreAllMocks());

test('the allocator never hands out a byte twice, refuses only what no gap can hold, and takes all back', () => {
  const [START, END] = [16, 2000];
  const steps = fc.array(fc.record({ frees: fc.boolean(), size: fc.integer({ min: 1, max: 300 }) }), { size: 'large' });
  const property = fc.property(steps, (script) => {
    const allocator = new Allocator(START, (end) => end <= END);
    const used = new Uint8Array(END).fill(1, 0, START);
    const live = [];
    for (const { frees, size } of script) {
      if (frees && live.length > 0) {
        const [block] = live.splice(size % live.length, 1);
        used.fill(0, block.address, block.address + block.size);
        allocator.free(block);
        continue;
      }
      const block = allocator.allocate(size);
      if (!block) {
        expect(used.join('')).not.toContain('0'.repeat(size));
        continue;
      }
      expect(used.subarray(block.address, block.address + block.size).join('')).toBe('0'.repeat(size));
      used.fill(1, block.address, block.address + size);
      live.push(block);
    }
    live.forEach((block) => allocator.free(block));
    expect(allocator.allocate(END - START)?.address).toBe(START);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a block is found by any of its addresses, past so many holes that a tree as deep would overflow the stack', () => {
  const allocator = new Allocator(0, () => true);
  const blocks = Array.from({ length: 40_000 }, () => allocator.allocate(2));
  blocks.forEach((block, index) => index % 2 === 0 && allocator.free(block));
  expect([allocator.allocate(3).address, allocator.allocate(2).address]).toEqual([80_000, 0]);
  expect([4, 6, 7, 80_002, 80_003].map((address) => allocator.blockAt(address)?.address)).toEqual([
    undefined,
    6,
    6,
    80_000,
    undefined,
  ]);
});

test('a block can be asked for from an address up, within a gap, a block or past them all', () => {
  const allocator = new Allocator(0, () => true);
  const [, middle] = [10, 30, 10].map((size) => allocator.allocate(size));
  allocator.free(middle);
  expect([15, 5, 36, 70, 0].map((floor) => allocator.allocate(5, floor).address)).toEqual([15, 10, 50, 70, 20]);
});

test('blocks are aligned, above the reserved bytes, and a guard away from the end of memory', () => {
  const heap = new Heap();
  for (const size of [0, 1, 129, 65536, 196_000, 1 << 20, 7]) {
    const { address } = heap.allocate(size, 'a test');
    expect(address % MAX_ALIGNMENT).toBe(0);
    expect(address).toBeGreaterThanOrEqual(RESERVED_LOW_BYTES);
    expect(address + size + GUARD_BYTES).toBeLessThanOrEqual(heap.memory.buffer.byteLength);
  }
});

test('a small overrun of a block does not reach the next', () => {
  const heap = new Heap();
  for (const size of [72, 128, 1 << 16]) {
    const [first, second] = [heap.allocate(size, 'a test'), heap.allocate(size, 'a test')];
    expect(second.address - first.address - size).toBeGreaterThanOrEqual(256);
  }
});

test('large blocks of one size start in different cache sets', () => {
  const heap = new Heap();
  const sets = Array.from({ length: 16 }, () => heap.allocate(1 << 20, 'a test').address % 4096);
  expect(new Set(sets).size).toBe(16);
});

test('a view stays good when the memory grows', () => {
  const heap = new Heap();
  const { address } = heap.allocate(4, 'a test');
  const view = heap.bytes(address, 4);
  heap.allocate(32 << 20, 'a test');
  view[0] = 7;
  expect([heap.bytes(address, 1)[0], heap.holds(view), heap.holds(new Uint8Array(4))]).toEqual([7, true, false]);
});

test('the maximum is lowered until the host accepts it', () => {
  const { Memory } = WebAssembly;
  vi.spyOn(WebAssembly, 'Memory').mockImplementation(function (limits) {
    if (limits.maximum > 2048) throw new RangeError('Out of memory');
    return new Memory(limits);
  });
  const heap = new Heap();
  expect(heap.capacity).toBe(128 << 20);
  expect(() => heap.allocate(128 << 20, 'a buffer')).toThrow('CL_MEM_OBJECT_ALLOCATION_FAILURE');
  expect(heap.allocate(100 << 20, 'a buffer').size).toBeGreaterThanOrEqual(100 << 20);
});

test('a host that refuses every memory gives CL_OUT_OF_HOST_MEMORY', () => {
  vi.spyOn(WebAssembly, 'Memory').mockImplementation(function () {
    throw new RangeError('Out of memory');
  });
  expect(() => new Heap()).toThrow('CL_OUT_OF_HOST_MEMORY');
});
