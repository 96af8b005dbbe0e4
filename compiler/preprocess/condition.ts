// The expression of an `#if`, evaluated by precedence climbing in 64-bit integers as it is expanded.
import { Expander, type Expansion } from './expand.ts';
import { type HeaderName, readHeaderName } from './headers.ts';
import { DEPTH_LIMIT } from './limits.ts';
import { readCharacter, readNumber } from './literals.ts';
import { PRECEDENCE, quoted, sourceOf, type Token } from './tokens.ts';

interface Value {
  readonly number: bigint;
  readonly isUnsigned: boolean;
}

const OPERATORS = ['__has_include', '__has_include_next'];

const integer = (number: bigint, isUnsigned = false): Value => ({
  number: isUnsigned ? BigInt.asUintN(64, number) : BigInt.asIntN(64, number),
  isUnsigned,
});
const truth = (holds: boolean): Value => integer(holds ? 1n : 0n);

/** A comparison gives a boolean. Division by zero is reported by the caller. */
const BINARY: Readonly<Record<string, (left: bigint, right: bigint) => bigint | boolean>> = {
  '*': (left, right) => left * right,
  '/': (left, right) => right && left / right,
  '%': (left, right) => right && left % right,
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '<<': (left, right) => (right < 0n || right > 63n ? 0n : left << right),
  '>>': (left, right) => left >> (right < 0n || right > 63n ? 64n : right),
  '<': (left, right) => left < right,
  '>': (left, right) => left > right,
  '<=': (left, right) => left <= right,
  '>=': (left, right) => left >= right,
  '==': (left, right) => left === right,
  '!=': (left, right) => left !== right,
  '&': (left, right) => left & right,
  '^': (left, right) => left ^ right,
  '|': (left, right) => left | right,
  '&&': (left, right) => left !== 0n && right !== 0n,
  '||': (left, right) => left !== 0n || right !== 0n,
};

function apply(operator: string, left: Value, right: Value): Value {
  const isShift = operator === '<<' || operator === '>>';
  const isUnsigned = left.isUnsigned || (right.isUnsigned && !isShift);
  const result = BINARY[operator](integer(left.number, isUnsigned).number, integer(right.number, isUnsigned).number);
  return typeof result === 'boolean' ? truth(result) : integer(result, isUnsigned);
}

export function isDefined(name: string, { macros }: Expansion): boolean {
  return macros.has(name) || OPERATORS.includes(name);
}

/** A faulty condition is reported, and is false. */
export function evaluateCondition(
  directive: Token,
  tokens: readonly Token[],
  shared: Expansion,
  hasHeader: (name: HeaderName) => boolean,
): boolean {
  const { diagnostics } = shared;
  const expander = new Expander(sourceOf(tokens), shared);
  let token = expander.next();
  let failed = false;
  let depth = 0;

  function fail(message: string, at = (token ?? tokens.at(-1) ?? directive).at): Value {
    if (!failed) diagnostics.error(at, message);
    failed = true;
    // Reading to the end also ends the expansions that are under way.
    while (token) token = expander.raw();
    return integer(0n);
  }

  function accept(text: string): boolean {
    if (token?.text !== text) return false;
    token = expander.next();
    return true;
  }

  function nested(read: () => Value): Value {
    if (++depth > DEPTH_LIMIT) return fail(`the condition is nested more than ${DEPTH_LIMIT} deep`);
    const value = read();
    depth--;
    return value;
  }

  /** `live` is false in an operand that is not evaluated. */
  function conditional(live: boolean): Value {
    const condition = binary(1, live);
    if (!accept('?')) return condition;
    const holds = condition.number !== 0n;
    const whenTrue = nested(() => conditional(live && holds));
    if (!accept(':')) return fail("expected ':' in the condition");
    const whenFalse = nested(() => conditional(live && !holds));
    return integer((holds ? whenTrue : whenFalse).number, whenTrue.isUnsigned || whenFalse.isUnsigned);
  }

  function binary(least: number, live: boolean): Value {
    let left = unary(live);
    while (token && (PRECEDENCE.get(token.text) ?? 0) >= least) {
      const { text, at } = token;
      accept(text);
      const isDecided = text === (left.number ? '||' : '&&');
      const right = nested(() => binary((PRECEDENCE.get(text) ?? 0) + 1, live && !isDecided));
      if (live && right.number === 0n && '/%'.includes(text)) return fail('division by zero in the condition', at);
      left = apply(text, left, right);
    }
    return left;
  }

  function unary(live: boolean): Value {
    if (accept('(')) {
      const value = nested(() => conditional(live));
      return accept(')') ? value : fail("expected ')' in the condition");
    }
    const operator = ['+', '-', '~', '!'].find(accept);
    if (operator) {
      const { number, isUnsigned } = nested(() => unary(live));
      if (operator === '!') return truth(number === 0n);
      return integer(operator === '-' ? -number : operator === '~' ? ~number : number, isUnsigned);
    }
    const value = primary();
    token = expander.next();
    return value;
  }

  function primary(): Value {
    if (token?.kind === 'identifier') return identifier(token.text);
    if (token?.kind === 'character') return integer(readCharacter(token, diagnostics).value);
    if (token?.kind !== 'number') return fail('expected a value in the condition');
    const literal = readNumber(token, 'double', diagnostics);
    if (literal.kind === 'float') return fail('a condition cannot hold a floating constant');
    return integer(literal.value, /u/i.test(token.text) || literal.type === 'ulong');
  }

  function identifier(name: string): Value {
    if (name !== 'defined' && !OPERATORS.includes(name)) return truth(name === 'true');
    const operand = rawOperand();
    if (name !== 'defined') {
      const header = readHeaderName(operand, shared);
      if (!header) return fail(`expected the name of a header in '${name}'`);
      return truth(hasHeader({ ...header, isNext: name.endsWith('_next') }));
    }
    if (operand.length !== 1 || operand[0].kind !== 'identifier') return fail(`expected a name after '${name}'`);
    return truth(isDefined(operand[0].text, shared));
  }

  /** The next token or those in the next parentheses, not expanded. */
  function rawOperand(): Token[] {
    const first = expander.raw();
    if (first?.text !== '(') return first ? [first] : [];
    return expander.upToClosing() ?? [];
  }

  const value = conditional(true);
  if (token) fail(`unexpected ${quoted(token.text)} in the condition`);
  return !failed && value.number !== 0n;
}
