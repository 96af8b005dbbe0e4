// Every pure operation that acts lane by lane, with each combination of element types that it takes.
import type { Operation } from '../../compiler/ir/nodes.ts';
import { BINARY_OPS, COMPARE_OPS, CONVERT_OPS, UNARY_OPS } from '../../compiler/ir/opcodes.ts';
import { type Element, typeOf } from '../../compiler/ir/types.ts';

interface Signature {
  readonly name: string;
  readonly operation: Operation;
  readonly operands: readonly Element[];
  readonly result: Element;
}

export const INTEGERS = ['i8', 'i16', 'i32', 'i64'] as const;
export const STORABLE = [...INTEGERS, 'f32', 'f64'] as const;
export const ELEMENTS = ['i1', ...STORABLE] as const;
const FAMILIES = { integer: INTEGERS, word: ['i32'], bits: ['i1', ...INTEGERS], float: ['f32', 'f64'] } as const;

function entriesOf<Table extends object>(table: Table): [keyof Table, Table[keyof Table]][] {
  // `Object.entries` forgets the type of the keys.
  return Object.entries(table) as [keyof Table, Table[keyof Table]][];
}

function converts(op: keyof typeof CONVERT_OPS, from: Element, to: Element): boolean {
  const growth = typeOf(to).bits - typeOf(from).bits;
  if (op === 'zext' || op === 'sext') return growth > 0;
  return op === 'trunc' ? growth < 0 : from !== to;
}

function* signatures(): Generator<Signature> {
  for (const [op, { on }] of entriesOf(BINARY_OPS)) {
    for (const element of FAMILIES[on])
      yield { name: op, operation: { kind: 'binary', op }, operands: [element, element], result: element };
  }
  for (const [op, { on }] of entriesOf(UNARY_OPS)) {
    for (const element of FAMILIES[on])
      yield { name: op, operation: { kind: 'unary', op }, operands: [element], result: element };
  }
  for (const [op, { on }] of entriesOf(COMPARE_OPS)) {
    for (const element of FAMILIES[on])
      yield { name: op, operation: { kind: 'compare', op }, operands: [element, element], result: 'i1' };
  }
  for (const [op, { from, to }] of entriesOf(CONVERT_OPS)) {
    for (const source of FAMILIES[from]) {
      for (const result of FAMILIES[to]) {
        if (converts(op, source, result))
          yield { name: op, operation: { kind: 'convert', op }, operands: [source], result };
      }
    }
  }
  for (const result of ELEMENTS)
    yield { name: 'select', operation: { kind: 'select' }, operands: ['i1', result, result], result };
}

export const SIGNATURES: readonly Signature[] = [...signatures()];
