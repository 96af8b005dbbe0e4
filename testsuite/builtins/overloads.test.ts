import { expect, test } from 'vitest';
import { compile } from '../../compiler/index.ts';
import { ENABLE_HALF } from './dialect.ts';
import { OVERLOADS, type Overload } from './overloads.ts';

const CALLS_PER_KERNEL = 64;
const identifier = (type: string) => type.replace(' ', '_');

/** An expression of exactly this type, whose value the compiler cannot know. */
function argument(type: string, position: number): string {
  if (/image|sampler/.test(type)) return `an_${identifier(type)}`;
  if (type.includes('event_t')) return type.endsWith('*') ? '&event' : 'event';
  if (!type.endsWith('*')) return `*(constant ${type} *)(in_constant + ${position})`;
  const space = /local|private|constant/.exec(type)?.[0] ?? 'global';
  return `(${type.replace('generic', '')})in_${space}`;
}

function statement({ result, name, parameters }: Overload, index: number): string {
  const call = `${name}(${parameters.map(argument).join(', ')})`;
  if (result === 'void' || result === 'event_t') return `${call};`;
  // Assignment converts between scalars, but not between vectors.
  const typed = /\d$/.test(result) ? call : `_Generic(${call}, ${result}: ${call})`;
  return `*(global ${result} *)(in_global + ${index}) = ${typed};`;
}

function kernel(overloads: readonly Overload[], index: number): string {
  const handles = new Set(
    overloads.flatMap(({ parameters }) => parameters.filter((type) => /image|sampler/.test(type))),
  );
  const parameters = [
    ...['global', 'local', 'constant'].map((space) => `${space} long16 *in_${space}`),
    ...[...handles].map((type) => `${type} an_${identifier(type)}`),
  ];
  return `kernel void calls${index}(${parameters.join(', ')}) {
    long16 in_private[2];
    event_t event = 0;
    ${overloads.map(statement).join('\n')}
  }`;
}

test.each(Object.entries(OVERLOADS))('each overload in %s has its result type and compiles to valid wasm', (_, all) => {
  const kernels = Array.from({ length: Math.ceil(all.length / CALLS_PER_KERNEL) }, (_, index) =>
    kernel(all.slice(index * CALLS_PER_KERNEL, (index + 1) * CALLS_PER_KERNEL), index),
  );
  const { wasm, warnings } = compile(ENABLE_HALF + kernels.join('\n'), { buildOptions: '-cl-std=CL3.0', width: 1 });
  expect(warnings).toEqual([]);
  expect(WebAssembly.validate(wasm)).toBe(true);
});
