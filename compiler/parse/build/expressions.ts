// Builds the expressions that take more than naming their parts.
import { PRECEDENCE } from '../../preprocess/tokens.ts';
import type { Location } from '../../source/location.ts';
import type { BinaryOperator, Designator, Expression, Name, TypeName } from '../syntax.ts';
import type { Terminal } from '../terminals.ts';

interface Operation {
  readonly operator: Terminal;
  readonly operand: Expression;
}

export type BlockHead = Omit<Extract<Expression, { kind: 'block' }>, 'body'>;

export function binary({ at, word }: Terminal, left: Expression, right: Expression): Expression {
  // The grammar passes only binary operators.
  return { kind: 'binary', at, operator: word as BinaryOperator, left, right };
}

/** The recursion is no deeper than there are levels of precedence. */
export function applyPrecedence(first: Expression, operations: readonly Operation[]): Expression {
  let next = 0;
  const nextLevel = (): number => PRECEDENCE.get(operations[next]?.operator.word) ?? 0;

  function climb(left: Expression, above: number): Expression {
    for (let level = nextLevel(); level > above; level = nextLevel()) {
      const { operator, operand } = operations[next++];
      left = binary(operator, left, climb(operand, level));
    }
    return left;
  }
  return climb(first, 0);
}

/** A postfix operator that waits for its operand. */
type Selector = (operand: Expression) => Expression;

export function index(at: Location, index: Expression): Selector {
  return (base) => ({ kind: 'index', at, base, index });
}

export function call(operands: readonly Expression[]): Selector {
  return (callee) => ({ kind: 'call', at: callee.at, callee, arguments: operands });
}

export function member({ at, name }: Name, arrow: boolean): Selector {
  return (base) => ({ kind: 'member', at, base, name, arrow });
}

export function step(at: Location, operator: '++' | '--'): Selector {
  return (operand) => ({ kind: 'postfix', at, operator, operand });
}

export function vector(at: Location, type: TypeName, elements: readonly Expression[]): Expression {
  return elements.length > 1
    ? { kind: 'vector-literal', at, type, elements }
    : { kind: 'cast', at, type, operand: elements[0] };
}

export function offsetOf(at: Location, type: TypeName, first: Name, rest: readonly Designator[]): Expression {
  return { kind: 'offsetof', at, type, designators: [{ kind: 'field', ...first }, ...rest] };
}

/** In `^int (int x)`, the result and the parameters are read as one function type. */
export function typedBlockHead(at: Location, type: TypeName): BlockHead {
  const { derivations } = type.declarator;
  const last = derivations.at(-1);
  if (last?.kind !== 'function') return { kind: 'block', at, result: type, parameters: [] };
  const result = { ...type, declarator: { ...type.declarator, derivations: derivations.slice(0, -1) } };
  return { kind: 'block', at, result, parameters: last.parameters };
}
