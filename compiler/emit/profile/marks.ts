// Rewrites a function's code to store a number at given places. Nothing else about it changes for an optimising engine.
//
// A store can stand only between whole expressions, so every result goes through a local. TurboFan (see
// schedule/pins.ts) would still move pure instructions past it. For that engine a mark is one arm of a branch, and the
// other arm, which never runs, uses the results that the code before has left: that holds them in their block.
import type { Code, Op } from '../code.ts';
import { NO_RESULT, type ResultType } from '../graph.ts';
import { isControl } from './stretches.ts';

interface Marking {
  readonly address: number;
  /** What to store before the instructions with these indices. */
  readonly marks: ReadonlyMap<number, number>;
  readonly pins: boolean;
}

function made(op: string, arity: number, more: Partial<Op> = {}): Op {
  return { op, arity, type: NO_RESULT, immediates: [], literal: undefined, at: undefined, ...more };
}

const constant = (value: number): Op => made('constant', 0, { type: 'i32', literal: BigInt(value) });
const get = (local: number, type: ResultType): Op => made('local.get', 0, { type, immediates: [local] });
const NEVER = made('global.get', 0, { type: 'i32', literal: 'never' });
const END = made('end', 0);

export function withMarks(code: Code, { address, marks, pins }: Marking): Code {
  const types = [...code.parameters, ...code.locals];
  const ops: Op[] = [];
  /** How to read each operand that waits for its user. */
  const stack: Op[] = [];
  const temporaries = new Map<string, number>();
  /** The locals that have been set since the last mark, and not read. */
  const unread = new Set<number>();

  const keepResult = (type: ResultType): void => {
    const key = `${stack.length} ${String(type)}`;
    const local = temporaries.get(key) ?? types.push(type) - 1;
    temporaries.set(key, local);
    ops.push(made('local.set', 1, { immediates: [local] }));
    unread.add(local);
    stack.push(get(local, type));
  };
  const takeUses = (): Op[] => {
    const locals = pins ? [...unread].filter((local) => typeof types[local] === 'string') : [];
    unread.clear();
    return locals.flatMap((local) => {
      const type = types[local];
      return [get(local, type), made('global.set', 1, { type, literal: `pin.${String(type)}` })];
    });
  };
  const mark = (number: number, label: string): void => {
    const store = [constant(0), constant(number), made('i32.store', 2, { immediates: [address] })];
    const uses = takeUses();
    if (!pins) return void ops.push(...store);
    const leave = made('br', 0, { literal: label });
    ops.push(made('block', 0, { literal: label }), NEVER, made('if', 1), ...uses, leave, END, ...store, END);
  };

  code.ops.forEach((op, index) => {
    const number = marks.get(index);
    if (number !== undefined) mark(number, `mark.${index}`);
    if (op.op === 'constant') return void stack.push(op);
    const operands = stack.splice(stack.length - op.arity);
    for (const read of [op, ...operands]) if (read.op === 'local.get') unread.delete(read.immediates[0]);
    const uses = isControl(op) ? takeUses() : [];
    if (uses.length > 0) ops.push(NEVER, made('if', 1), ...uses, END);
    ops.push(...operands, op);
    if (op.op === 'local.set' || op.op === 'local.tee') unread.add(op.immediates[0]);
    if (op.type.length > 0 && op.op !== 'global.set') keepResult(op.type);
  });
  return { ...code, locals: types.slice(code.parameters.length), ops };
}
