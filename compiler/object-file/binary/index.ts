// Turns a module that emit/write has made into a relocatable object, in the format of WebAssembly's tool conventions.
import { HEADER_BYTES, type Piece, Reader, SECTION, join, list, sized } from '../../emit/binary/bytes.ts';
import type { IrVariable } from '../../ir/nodes.ts';
import type { Placeholder } from '../placeholders.ts';
import { type Renumbering, relocateBody } from './code.ts';
import { defineData } from './data.ts';
import { encodeRelocations, listRelocatables } from './relocations.ts';
import { Symbols } from './symbols.ts';

const LINKING = { version: 2, segments: 5, initializers: 6, symbols: 8 } as const;
const [TABLE, MEMORY, FUNCREF, NO_MAXIMUM] = [1, 2, 0x70, 0];
const PAGE_BYTES = 65536;
const LOWEST_PRIORITY = 65535;

interface Contents {
  /** These are the module's first functions. */
  readonly placeholders: readonly Placeholder[];
  /** These follow. A start function may follow them, and then runs among the program's constructors. */
  readonly functions: readonly { readonly name: string; readonly isPublic: boolean }[];
  readonly variables: readonly IrVariable[];
  /** Each starts with `+` if it is used, or with `-` if the program must not use it. */
  readonly features: (hasStart: boolean) => readonly string[];
}

export function relocate(wasm: Uint8Array, { placeholders, functions, variables, features }: Contents): Uint8Array {
  const written = new Map<number, Uint8Array>();
  for (const reader = new Reader(wasm.subarray(HEADER_BYTES)); !reader.isDone;)
    written.set(reader.byte(), reader.sized());
  const contentsOf = (id: number): Uint8Array => written.get(id) ?? join(list([]));
  const [typeList, bodyList] = [SECTION.function, SECTION.code].map((id) => new Reader(contentsOf(id)));
  const types = typeList.list(() => typeList.number());
  const bodies = bodyList.list(() => bodyList.sized()).slice(placeholders.length);
  const hasStart = written.has(SECTION.start);

  const symbols = new Symbols();
  const data = defineData(variables, symbols);
  placeholders.forEach((placeholder, index) => symbols.require(placeholder, types[index]));
  const defined = [...functions, ...(hasStart ? [{ name: 'start', isPublic: false }] : [])].map(({ name, isPublic }) =>
    symbols.define('function', name, isPublic),
  );
  const globalCount = new Reader(contentsOf(SECTION.global)).number();
  const globals = Array.from({ length: globalCount }, (_, index) => symbols.define('global', `clwasm.${index}`));
  const renumbering: Renumbering = {
    call(index) {
      if (index >= placeholders.length) return { use: 'call', ...defined[index - placeholders.length] };
      const { use, symbol } = placeholders[index];
      return { use, ...symbols.find(symbol), ...(use === 'function address' && { value: 0 }) };
    },
    global: (index) => globals[index],
  };
  const code = listRelocatables(
    bodies.map((body) => relocateBody(body, renumbering)).map((body) => ({ ...body, head: body.bytes.length })),
  );

  const imports = [
    ['env', '__linear_memory', MEMORY, NO_MAXIMUM, Math.ceil(data.size / PAGE_BYTES)],
    ['env', '__indirect_function_table', TABLE, FUNCREF, NO_MAXIMUM, 0],
    ...symbols.imports,
  ];
  const standard: [number, Piece][] = [
    [SECTION.type, contentsOf(SECTION.type)],
    [SECTION.import, list(imports)],
    [SECTION.function, list(types.slice(placeholders.length))],
    [SECTION.global, contentsOf(SECTION.global)],
    [SECTION.code, code.bytes],
    [SECTION.data, data.bytes],
  ];
  const positionOf = (wanted: number): number => standard.findIndex(([id]) => id === wanted);
  const initializers = defined.slice(functions.length).map(({ symbol }) => [LOWEST_PRIORITY, symbol]);
  const custom: Piece[] = [
    [
      ['linking', LINKING.version],
      [LINKING.symbols, sized(symbols.encode())],
      [LINKING.segments, sized(data.description)],
      [LINKING.initializers, sized(list(initializers))],
    ],
    ['reloc.CODE', encodeRelocations(positionOf(SECTION.code), code)],
    ['reloc.DATA', encodeRelocations(positionOf(SECTION.data), data)],
    ['target_features', list(features(hasStart).map((feature) => [feature.charCodeAt(0), feature.slice(1)]))],
  ];
  return join([
    wasm.subarray(0, HEADER_BYTES),
    standard.map(([id, contents]) => [id, sized(contents)]),
    custom.map((contents) => [SECTION.custom, sized(contents)]),
  ]);
}
