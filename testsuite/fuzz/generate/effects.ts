// Statements without control flow. Most assignments fold the old value in, so that little of a kernel is dead.
import { type Code, code, replaceable } from '../fragment.ts';
import { type Element, INT, type Numeric, type Type, UINT, declarator, row } from '../types.ts';
import { writingCall } from './calls.ts';
import { condition, convert, expression, initializer, literal, valueOf, wrapping } from './expressions.ts';
import { index, indexBelow } from './indices.ts';
import {
  type Place,
  elementIn,
  lanesIn,
  members,
  numberIn,
  qualifier,
  readable,
  runIn,
  whole,
  writable,
} from './places.ts';
import { type Scope, type Variable, choose, declaring, has, privateVariable } from './scope.ts';

/** A statement that adds to its scope. */
export interface Declared {
  readonly code: Code;
  readonly scope: Scope;
}

interface Value {
  readonly code: Code;
  readonly type: Numeric;
}

export function update({ program: { random } }: Scope, { code: place, type }: Value, value: Code): Code {
  if (random.oneIn(4)) return code`${place} = ${value};`;
  if (type.isFloat) return code`${place} ${random.pick(['+=', '+=', '-=', '*='])} ${value};`;
  if (random.oneIn(3)) return code`${place} ${type.isSigned ? '^=' : random.pick(['^=', '+=', '-='])} ${value};`;
  const old = random.oneIn(2) ? wrapping(type, place, '*', `((${type.name})3)`) : place;
  return code`${place} = ${wrapping(type, old, '+', value)};`;
}

/** Of `source`, or else of any expression. */
export function assignment(scope: Scope, source?: Value): Code {
  const { random } = scope.program;
  const outer = whole(scope, writable(scope));
  if (!source) {
    const run = has(scope, 'vectors') && random.oneIn(3) ? runIn(scope, outer) : undefined;
    if (run) return code`vstore${run.type.lanes}(${expression(scope, run.type)}, ${run.at});`;
    const element = elementIn(scope, outer);
    if (element.type.kind !== 'number' && random.oneIn(4))
      return code`${element.code} = ${valueOf(scope, element.type)};`;
  }
  const place = lanesIn(scope, numberIn(scope, outer));
  const value = source
    ? convert(random, source.code, source.type, place.type)
    : expression(scope, place.type, 1 + random.below(2));
  return update(scope, place, value);
}

/** Reads or writes several neighbours in a row, which the compiler may merge into one access. */
export function burst(scope: Scope): Code {
  const { random } = scope.program;
  const writes = random.oneIn(2);
  const outer = whole(scope, writes ? writable(scope) : readable(scope));
  const isShort = outer.type.kind === 'array' && outer.type.length <= 4;
  const parts = members(isShort ? outer : elementIn(scope, outer)).filter(() => !random.oneIn(6));
  if (parts.length === 0) return assignment(scope);
  const touch = (part: Place): Code => {
    const place = numberIn(scope, part, 0);
    return writes ? update(scope, place, expression(scope, place.type, 0)) : assignment(scope, place);
  };
  return (random.oneIn(3) ? parts.reverse() : parts).map((part) => replaceable([touch(part), '\n'], ''));
}

export function anyType(scope: Scope): Type {
  const { random, numbers, composites } = scope.program;
  const element = random.pick<Element>(random.oneIn(3) ? [...numbers, ...composites] : numbers);
  const lengths = element.kind === 'number' && element.lanes <= 4 ? [2, 3, 4, 5, 8, 9] : [2, 3];
  return has(scope, 'arrays') && random.oneIn(2) ? row(element, random.pick(lengths)) : element;
}

export function variableDeclaration(scope: Scope, type: Type): Declared {
  const { random, fresh } = scope.program;
  const name = fresh('v');
  const isTable = random.oneIn(4);
  const part = (number: Numeric): Code =>
    isTable || random.oneIn(2) ? literal(random, number) : expression(scope, number, -1);
  const value = type.kind === 'number' ? expression(scope, type, 1) : initializer(type, part);
  const variable = privateVariable(name, type, scope.isUniform ? 'uniform' : 'writable');
  return { code: code`${declarator(type, name)} = ${value};`, scope: declaring(scope, variable) };
}

export function declaration(scope: Scope): Declared {
  const { random, fresh } = scope.program;
  if (random.oneIn(3)) return variableDeclaration(scope, anyType(scope));
  if (random.oneIn(3)) {
    const truth = fresh('is');
    return { code: code`bool ${truth} = ${condition(scope)};`, scope: { ...scope, truths: [...scope.truths, truth] } };
  }
  const [name, value] = [fresh('j'), index(scope)];
  const indices = [...scope.indices, { ...value, code: name }];
  return { code: code`int ${name} = ${value.code};`, scope: { ...scope, indices } };
}

const elementOf = ({ type }: Variable): Element => (type.kind === 'array' ? type.element : type);

/** Declares a pointer to one of two places, or points one somewhere else. It is only given places that outlive it. */
export function pointerStatement(scope: Scope): Code | Declared {
  const { random, fresh } = scope.program;
  const variables = writable(scope);
  const { variable } = whole(scope, variables);
  const element = elementOf(variable);
  const space = variable.pointer || !has(scope, 'generic') ? variable.space : 'generic';
  const targets = (variable.pointer ? variables.slice(0, variables.indexOf(variable) + 1) : variables).filter(
    (other) => elementOf(other).name === element.name && (space === 'generic' || other.space === space),
  );
  const type = `${qualifier({ ...variable, space })}${element.name} *`;
  const address = (): Code => code`(${type})&${elementIn(scope, whole(scope, targets)).code}`;
  const value = random.oneIn(3) ? address() : code`${condition(scope)} ? ${address()} : ${address()}`;
  if (variable.pointer) return code`${variable.pointer} = ${value};`;
  const pointer = fresh('p');
  const pointee: Variable = { type: element, space, refer: () => `(*${pointer})`, access: 'writable', pointer };
  return { code: code`${type}${pointer} = ${value};`, scope: declaring(scope, pointee) };
}

export function setTruth(scope: Scope): Code {
  const { random } = scope.program;
  return code`${random.pick(scope.truths)} = ${random.oneIn(2) ? random.pick(['true', 'false']) : condition(scope)};`;
}

export function callStatement(scope: Scope, hasBarrier = false): Code {
  const type = scope.program.random.pick(scope.program.numbers);
  const isVoid = scope.program.random.oneIn(2);
  const call = writingCall(scope, { result: type, isVoid, hasBarrier });
  if (!call) return assignment(scope);
  if (isVoid) return code`${call};`;
  const use = replaceable([assignment(scope, { code: 'given', type }), '\n'], '');
  return code`{\n${type.name} given = ${call};\n${use}}`;
}

/** A tally has two `int`s for each of these, and then the three cells below. */
const TALLY_OPERATIONS = ['add', 'sub', 'min', 'max', 'and', 'or', 'xor'];
const [TICKETS, TICKET_SUM, SWAPPED] = [0, 1, 2].map((cell) => 2 * TALLY_OPERATIONS.length + cell);
export const TALLY_LENGTH = SWAPPED + 1;

/** Each leaves the same in memory, in whatever order work-items run. */
export function atomic(scope: Scope): Code {
  const { random } = scope.program;
  const own = writable(scope).filter(
    (variable) => ['global', 'local'].includes(variable.space) && ['int', 'uint'].includes(elementOf(variable).name),
  );
  const tally = random.pick(scope.tallies);
  const operand = (type: Numeric): Code => expression(scope, type, 1);
  const accumulates = (): Code => {
    const at = random.below(TALLY_OPERATIONS.length);
    return code`atomic_${TALLY_OPERATIONS[at]}(&${tally}[${2 * at} + ${indexBelow(scope, 2).code}], ${operand(INT)});`;
  };
  // The numbers that all work-items draw add up to the same, whoever gets which.
  const drawsTickets = (): Code =>
    code`{\nuint count = ${operand(UINT)} & 7, first = atomic_add(&${tally}[${TICKETS}], count);
atomic_add(&${tally}[${TICKET_SUM}], first * count + count * (count - 1) / 2);\n}`;
  const swaps = (): Code =>
    code`{\nint term = ${operand(INT)}, seen = 0, old;
while ((old = atomic_cmpxchg(&${tally}[${SWAPPED}], seen, seen ^ term)) != seen) seen = old;\n}`;
  const exchanges = (): Code => {
    const { code: place, type } = numberIn(scope, whole(scope, own));
    const call = code`atomic_${random.pick([...TALLY_OPERATIONS, 'xchg'])}(&${place}, ${operand(type)})`;
    return code`{\n${type.name} old = ${call};\n${assignment(scope, { code: 'old', type })}\n}`;
  };
  const tallies = scope.tallies.length > 0;
  return choose<Code>(random, [
    [tallies && 8, accumulates],
    [tallies && 4, drawsTickets],
    [tallies && 1, swaps],
    [own.length > 0 && 10, exchanges],
    [1, () => assignment(scope)],
  ]);
}
