// Spells out a function's items, with the trees that hang from them, as a list of instructions.
import type { Op } from '../code.ts';
import { NO_RESULT, type Node, isImmediate } from '../graph.ts';
import type { Item } from './layout.ts';
import type { Allocation } from './locals.ts';

const NO_IMMEDIATES: readonly number[] = [];

const hint = (expected: boolean | undefined): readonly number[] =>
  expected === undefined ? NO_IMMEDIATES : [Number(expected)];

export function flatten(items: readonly Item[], { inlined, locals, types }: Allocation): Op[] {
  const ops: Op[] = [];
  const kept = new Set<Node>();
  const put = (
    op: string,
    arity: number,
    { type = NO_RESULT, immediates = NO_IMMEDIATES, literal, at }: Partial<Op> = {},
  ): void => void ops.push({ op, arity, type, immediates, literal, at });
  const compute = (node: Node): void => {
    const { op, args, immediates, literal } = node;
    args.forEach(read);
    const type = op === 'global.set' ? args[0].type : node.type;
    if (op !== 'copy') put(op, args.length, { type, immediates, literal, at: isImmediate(node) ? undefined : node.at });
  };
  const read = (node: Node): void => {
    const local = locals[node.id];
    if (local < 0) return compute(node);
    if (!inlined[node.id] || kept.has(node)) return put('local.get', 0, { type: types[local], immediates: [local] });
    compute(node);
    kept.add(node);
    put('local.tee', 1, { type: types[local], immediates: [local] });
  };
  const test = (node: Node, negated: boolean): void => {
    read(node);
    if (negated) put('i32.eqz', 1, { type: 'i32' });
  };
  const keep = (node: Node): void => {
    if (locals[node.id] >= 0) put('local.set', 1, { immediates: [locals[node.id]] });
    else if (node.type.length > 0) put('drop', 1);
  };

  for (const item of items) {
    const [first] = item.args;
    switch (item.kind) {
      case 'compute':
        if (inlined[item.node.id]) break;
        compute(item.node);
        keep(item.node);
        break;
      case 'assign':
        read(first);
        keep(item.node);
        break;
      case 'pin':
        read(first);
        put('global.set', 1, { type: first.type, literal: `pin.${String(first.type)}` });
        break;
      case 'block':
      case 'loop':
        put(item.kind, 0, { literal: item.label });
        break;
      case 'if':
        test(first, item.negated);
        put('if', 1, { immediates: hint(item.expected), at: item.at });
        break;
      case 'end':
        put('end', 0);
        break;
      case 'branch':
        if (first) test(first, item.negated);
        put('br', item.args.length, { immediates: hint(item.expected), literal: item.label });
        break;
      case 'return':
      case 'trap':
        item.args.forEach(read);
        put(item.kind === 'trap' ? 'unreachable' : 'return', item.args.length, { at: item.at });
    }
  }
  // Validation takes it that control may pass the end of a loop, and then wants a result.
  if (items.at(-1)?.kind === 'end') put('unreachable', 0);
  return ops;
}
