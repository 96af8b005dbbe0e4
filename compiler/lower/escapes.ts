// Which variables a function writes, and which it lets a pointer reach. Indexing an array member, as in `s.items[i]`,
// takes an address but lets none out. The answers decide where a struct that is passed by value must be copied.
import type { Expression, FunctionDefinition, Initializer, Place, Statement, Variable } from '../check/tree.ts';

export interface Uses {
  readonly written: ReadonlySet<Variable>;
  readonly escaped: ReadonlySet<Variable>;
}

/** The variable that a place is evidently part of. */
export function rootOf(place: Place): Variable | undefined {
  if ('variable' in place) return place.variable;
  const whole = wholeOf(place);
  return whole && rootOf(whole);
}

function wholeOf(place: Place): Place | undefined {
  if ('base' in place) return place.base;
  const start = place.kind === 'dereference' ? unindexed(place.pointer).start : undefined;
  return start?.kind === 'address' ? start.place : undefined;
}

/** What a pointer was before it was indexed or given another type, and the indices. */
function unindexed(pointer: Expression): { start: Expression; indices: Expression[] } {
  const indices: Expression[] = [];
  let start = pointer;
  for (; start.kind === 'offset' || start.kind === 'reinterpret'; start = start.operand) {
    if (start.kind === 'offset') indices.push(start.index);
  }
  return { start, indices };
}

type Node = Expression | Statement;

export function findUses(definition: FunctionDefinition): Uses {
  const written = new Set<Variable>();
  const escaped = new Set<Variable>();
  const pending: Node[] = [...definition.body];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const root = 'place' in node && rootOf(node.place);
    if (root && node.kind !== 'load') (node.kind === 'address' ? escaped : written).add(root);
    for (const child of childrenOf(node)) if (child) pending.push(child);
  }
  return { written, escaped };
}

function childrenOf(node: Node): readonly (Node | undefined)[] {
  switch (node.kind) {
    case 'constant':
    case 'input':
    case 'label':
    case 'goto':
    case 'break':
    case 'continue':
      return [];
    case 'convert':
    case 'reinterpret':
    case 'swizzle':
    case 'unary':
    case 'discard':
      return [node.operand];
    case 'arithmetic':
    case 'compare':
    case 'logical':
    case 'comma':
      return [node.operand, node.right];
    case 'offset':
      return [node.operand, node.index];
    case 'select':
      return [node.operand, node.ifTrue, node.ifFalse];
    case 'conditional':
      return [node.condition, node.ifTrue, node.ifFalse];
    case 'load':
    case 'address':
      return expressionsOf(node.place);
    case 'assign':
      return [...expressionsOf(node.place), node.value];
    case 'update':
      return [...expressionsOf(node.place), node.right, node.value];
    case 'vector':
      return node.parts;
    case 'call':
    case 'intrinsic':
      return node.arguments;
    case 'printf':
      return [node.format, ...node.arguments];
    case 'statements':
      return [...node.statements, node.result];
    case 'expression':
      return [node.expression];
    case 'initialize':
      return valuesOf(node.initializer);
    case 'if':
      return [...node.arms.flatMap(({ condition, body }) => [condition, ...body]), ...node.otherwise];
    case 'loop':
      return [node.condition, node.step, ...node.body];
    case 'switch':
      return [node.value, ...node.body];
    case 'return':
      return [node.value];
  }
}

/** What finding a place evaluates, apart from an address that is only indexed. */
function expressionsOf(place: Place): Expression[] {
  if (place.kind === 'temporary') return valuesOf(place.initializer);
  if ('base' in place) return expressionsOf(place.base);
  if (place.kind !== 'dereference') return [];
  const { start, indices } = unindexed(place.pointer);
  return [...indices, ...(start.kind === 'address' ? expressionsOf(start.place) : [start])];
}

function valuesOf(initializer: Initializer): Expression[] {
  return initializer.stores.map(({ value }) => value);
}
