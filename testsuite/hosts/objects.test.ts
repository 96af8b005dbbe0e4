// Object files from the installed command, linked into programs in C, C++ and Rust.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, project, run, tool } from './programs.ts';

const EXAMPLE = join(import.meta.dirname, '../../examples/object-files');
const STRICT =
  '-O1 -Wall -Wextra -Werror -pedantic -Wno-missing-field-initializers -Wno-unused-value -Wl,--fatal-warnings';
const BARE = 'clang-19 --target=wasm32 -O1 -nostdlib -Wl,--no-entry,--fatal-warnings';
/** Debian's Rust has the libraries for WebAssembly, and one from rustup may come before it in the path. */
const DEBIANS_RUST = `PATH=${join(process.execPath, '..')}:/usr/bin:/bin RUSTC=/usr/bin/rustc RUST_TARGET=wasm32-wasi`;

/** A new folder with a copy of `source`, and a way to run a command there. */
function workshop(source = join(import.meta.dirname, 'objects')) {
  const folder = folderWith({});
  cpSync(source, folder, { recursive: true, filter: (path) => !/(node_modules|dist)$/.test(path) });
  const shell = (command) => run(folder, ...command.split(' '));
  return {
    shell,
    write: (name, text) => writeFileSync(join(folder, name), text),
    compile: (words) => shell(`${join(project, 'node_modules/.bin/clwasm')} compile --target object ${words}`),
    wasi: (name, node = process.execPath) => run(folder, node, '--no-warnings', join(EXAMPLE, 'wasi.js'), name),
    /** With no imports at all. */
    exportsOf: (name) => new WebAssembly.Instance(new WebAssembly.Module(readFileSync(join(folder, name)))).exports,
  };
}

test('the example counts the pixels of a disc, from C and from Rust', async () => {
  const { shell } = workshop(EXAMPLE);
  await shell(`env CLANG=clang-19 ${DEBIANS_RUST} npm run build`);
  // The points of the integer lattice within 500 of the origin.
  expect(await shell('npm start')).toMatch(/^C: 785349 pixels.*\nRust: 785349 pixels/m);
});

test.each([
  ['C99', 'clang-19 -std=c99 -x c', ''],
  ['C++20, with the stack first', 'clang++-19 -std=c++20 -x c++ -Wno-c99-designator', ' -Wl,--stack-first'],
])('two objects do all that a host in %s asks', async (_, compiler, more) => {
  const { shell, compile, wasi } = workshop();
  await compile('first.cl -cl-std=CL2.0');
  await compile('second.cl twice.cl -o second.o --prefix second_ -cl-std=CL2.0 -cl-uniform-work-group-size');
  await shell(`${compiler} --target=wasm32-wasi ${STRICT}${more} checks.c -x none first.o second.o -o checks.wasm`);
  const rest = '|7   |0xff|-1|-1099511627776| 3.14|1.000000e+10|x|text|%|1.000000,2.000000|-1,2,3|0.5,1.5';
  expect(await wasi('checks.wasm')).toBe(`-1${rest}\n0${rest}\n0 of 73 checks failed\n`);
});

const NEEDS_ROOM = `#include "first.h"
  __attribute__((export_name("run"))) int run(size_t bytes) {
    static int32_t values[] = {1, 2};
    clwasm_range range = {.dimensions = 1, .global = {2}};
    int status = reverse(&range, values, 2, bytes, 0);
    return status ? status : values[0];
  }
  int main(void) { return run(1 << 20) != 2; }`;

test('a launch finds its memory on the stack or in the heap, and fails cleanly where there is neither', async () => {
  const { shell, write, compile, wasi, exportsOf } = workshop();
  write('room.c', NEEDS_ROOM);
  await compile('first.cl -cl-std=CL2.0');
  // This program does not call `malloc` itself.
  await shell('clang-19 --target=wasm32-wasi room.c first.o -o heap.wasm');
  await wasi('heap.wasm');
  for (const layout of ['', ' -Wl,--stack-first']) {
    await shell(`${BARE}${layout} -Wl,-z,stack-size=262144 room.c first.o -o bare.wasm`);
    const { run } = exportsOf('bare.wasm');
    expect([run(200_000), run(262_144), run(8)]).toEqual([2, -5, 1]);
  }
});

test('a Rust library without WASI imports nothing', async () => {
  const { shell, write, compile, exportsOf } = workshop();
  write(
    'library.rs',
    `extern "C" { fn reverse(range: &[usize; 12], data: *mut i32, small: usize, large: usize, slot: i32) -> i32; }
    #[no_mangle] pub extern "C" fn run() -> i32 {
      let mut values = vec![1, 2, 3];
      unsafe { reverse(&[1, 3, 0, 0, 3, 0, 0, 0, 0, 0, 0, 0], values.as_mut_ptr(), 3, 500_000, 0) + values[0] }
    }`,
  );
  await compile('first.cl -cl-std=CL2.0');
  await shell('/usr/bin/rustc --target wasm32-unknown-unknown --crate-type cdylib -C link-arg=first.o library.rs');
  expect(exportsOf('library.wasm').run()).toBe(3);
});

test('threads share out a launch, and the linker refuses them an object without atomics', async () => {
  const { shell, compile } = workshop();
  const memory = '-Wl,--shared-memory,--import-memory,--max-memory=1048576,--export=__stack_pointer';
  const link = () => shell(`${BARE} -matomics -mbulk-memory ${memory} threads.c threads.o -o threads.wasm`);
  await compile('threads.cl');
  await expect(link()).rejects.toThrow(/shared-memory is disallowed by threads\.o/);
  await compile('threads.cl --atomics');
  await link();
  expect(await shell(`${process.execPath} threads.js`)).toBe('1048576,1048576,1048576,1048576\n');
});

test('kernels from SPIR-V, and with relaxed SIMD, are C functions too', async () => {
  const { shell, write, compile, wasi } = workshop();
  write(
    'fused.cl',
    `typedef struct { char tag; float2 terms; } Line;
    kernel void fused(global float *x, Line line) { x[get_global_id(0)] = fma(x[get_global_id(0)], line.terms.x, line.terms.y); }`,
  );
  write(
    'main.c',
    `#include "fused.h"
    int main(void) {
      float x[8] = {[7] = 1 + 0x1p-12f};
      return fused(&(clwasm_range){1, {8}}, x, (Line){0, {{1 + 0x1p-12f, -1 - 0x1p-11f}}}) || x[7] != 0x1p-24f;
    }`,
  );
  await shell('clang-15 -c -target spir -emit-llvm -O0 -cl-std=CL1.2 fused.cl -o fused.bc');
  await shell('llvm-spirv-15 fused.bc -o fused.spv');
  await compile('fused.spv --relaxed-simd always');
  await shell('clang-19 --target=wasm32-wasi main.c fused.o -o main.wasm');
  await wasi('main.wasm', tool('node'));
});
