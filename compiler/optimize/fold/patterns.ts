// The little language of rewriting rules, such as `add(sub(x, y), y) -> x`.
//
// Operations have their names from the text form, and `not(x)` is short for `xor(x, -1)`. A lower-case name matches
// any value, an upper-case one any constant, and a number itself in every lane. Operands that commute match in either
// order. Words with bars give several rules at once, read in step: `smin|smax(x, x) -> x`.
// In a result, a number or conversion takes its type from the operand beside it, or else from above.
import type { Builder } from '../../ir/builder.ts';
import { floatToBits, integer, patternOf } from '../../ir/constants.ts';
import {
  type Constant,
  type Instruction,
  type Operation,
  type Value,
  isInstruction,
  operationName,
} from '../../ir/nodes.ts';
import { BINARY_OPS, COMPARE_OPS, type FastMath } from '../../ir/opcodes.ts';
import { Line } from '../../ir/text/line.ts';
import { readOperation } from '../../ir/text/read.ts';
import { type Type, typeOf } from '../../ir/types.ts';

type Pattern =
  | { readonly kind: 'variable'; readonly name: string; readonly isConstant: boolean }
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: 'operation'; readonly name: string; readonly operation: Operation; readonly operands: Pattern[] };

/** What each name matched. `root` is the whole instruction. */
type Bindings = Record<string, Value>;
export type Condition = (bindings: Bindings) => boolean;
export type RuleText = string | readonly [text: string, when: Condition];

interface Rule {
  readonly text: string;
  readonly pattern: Pattern & { kind: 'operation' };
  readonly result: Pattern;
  readonly when: Condition | undefined;
}

export function readRules(texts: readonly RuleText[]): Rule[] {
  return texts.flatMap((entry) => {
    const [family, when] = typeof entry === 'string' ? [entry] : entry;
    return spellOut(family).map((text) => {
      const [pattern, result] = text.split(' -> ').map((side) => readPattern(new Line(side)));
      if (pattern.kind !== 'operation') throw new Error(`the rule ${text} matches no operation`);
      return { text, pattern, result, when };
    });
  });
}

function spellOut(family: string): string[] {
  const alternatives = /[\w.-]+(\|[\w.-]+)+/g;
  const count = family.match(alternatives)?.[0].split('|').length ?? 1;
  return Array.from({ length: count }, (_, index) => family.replace(alternatives, (word) => word.split('|')[index]));
}

function readPattern(line: Line): Pattern {
  const name = line.next();
  const operands = line.list(() => readPattern(line));
  if (name === 'not') return operationPattern('xor', [...operands, { kind: 'number', value: -1 }]);
  if (operands.length > 0) return operationPattern(name, operands);
  if (/^-?\d/.test(name)) return { kind: 'number', value: Number(name) };
  return { kind: 'variable', name, isConstant: /^[A-Z]/.test(name) };
}

function operationPattern(name: string, operands: Pattern[]): Pattern {
  return { kind: 'operation', name, operation: readOperation(name, new Line('')), operands };
}

export function commutes(operation: Operation): boolean {
  if (operation.kind === 'binary') return BINARY_OPS[operation.op].commutes;
  return operation.kind === 'compare' && COMPARE_OPS[operation.op].commutes;
}

/** One ordering of a rule, with what `operationName` must give for its first and last operands, if anything. */
interface Entry {
  readonly shape: Pattern;
  readonly rule: Rule;
  readonly first: string | undefined;
  readonly last: string | undefined;
  readonly variables: readonly Occurrence[];
  readonly repeats: readonly Repeat[];
}

/** The indices of the operands that lead from the root to a value. */
type Path = readonly number[];
interface Occurrence {
  readonly name: string;
  readonly path: Path;
}
/** Two places of one name. */
type Repeat = readonly [Path, Path];

/** Rules by the operation at their root. The first that applies wins. */
export class RuleTable {
  private readonly byName = new Map<string, Entry[]>();

  constructor(texts: readonly RuleText[]) {
    for (const rule of readRules(texts)) {
      const entries = this.byName.get(rule.pattern.name) ?? [];
      this.byName.set(rule.pattern.name, entries);
      for (const shape of orderings(rule.pattern)) {
        const names = shape.kind === 'operation' ? shape.operands.map(requiredName) : [];
        const all = variablesIn(shape, []);
        const firstOf = ({ name }: Occurrence): Occurrence => all.filter((each) => each.name === name)[0];
        const variables = all.filter((each) => firstOf(each) === each);
        const repeats = all
          .filter((each) => firstOf(each) !== each)
          .map((each): Repeat => [firstOf(each).path, each.path]);
        entries.push({ shape, rule, first: names[0], last: names.at(-1), variables, repeats });
      }
    }
  }

  apply(root: Instruction, builder: Builder): Value | undefined {
    const entries = this.byName.get(operationName(root));
    if (!entries) return undefined;
    const { operands } = root;
    const firstName = operationName(operands[0]);
    const lastName = operationName(operands[operands.length - 1]);
    for (const { shape, rule, first, last, variables, repeats } of entries) {
      if ((first && first !== firstName) || (last && last !== lastName) || !hasShape(root, shape)) continue;
      if (!areRepeated(root, repeats)) continue;
      const bindings: Bindings = { root };
      for (const { name, path } of variables) bindings[name] = follow(root, path);
      if (rule.when?.(bindings) !== false) return build(rule.result, root.type, bindings, builder);
    }
    return undefined;
  }
}

function requiredName(pattern: Pattern): string | undefined {
  if (pattern.kind === 'operation') return pattern.name;
  return pattern.kind === 'number' || pattern.isConstant ? 'constant' : undefined;
}

/** Each way to order the operands that commute. Constants are always on the right by the time rules are tried. */
function orderings(pattern: Pattern): Pattern[] {
  if (pattern.kind !== 'operation') return [pattern];
  const lists = pattern.operands.reduce<Pattern[][]>(
    (heads, operand) => heads.flatMap((head) => orderings(operand).map((last) => [...head, last])),
    [[]],
  );
  const last = pattern.operands[pattern.operands.length - 1];
  const endsInConstant = last.kind === 'number' || (last.kind === 'variable' && last.isConstant);
  if (commutes(pattern.operation) && !endsInConstant) lists.push(...lists.map((list) => list.toReversed()));
  return lists.map((operands) => ({ ...pattern, operands }));
}

function bitsOf(number: number, type: Type): bigint {
  return type.isFloat ? floatToBits(number, type.bits) : BigInt.asUintN(type.bits, BigInt(number));
}

function isNumber(value: Constant, number: number): boolean {
  // Nearly all constants are told apart here, without making a bigint.
  if ((value.lanes[0] === 0n) !== Object.is(number, 0)) return false;
  return patternOf(value) === bitsOf(number, value.type);
}

function hasShape(value: Value, pattern: Pattern): boolean {
  if (pattern.kind === 'variable') return !pattern.isConstant || value.kind === 'constant';
  if (value.kind === 'constant') return pattern.kind === 'number' && isNumber(value, pattern.value);
  if (pattern.kind === 'number' || value.kind === 'parameter' || operationName(value) !== pattern.name) return false;
  const { operands } = value;
  for (let index = 0; index < operands.length; index++) {
    if (!hasShape(operands[index], pattern.operands[index])) return false;
  }
  return true;
}

function variablesIn(pattern: Pattern, path: Path): Occurrence[] {
  if (pattern.kind !== 'operation') return pattern.kind === 'variable' ? [{ name: pattern.name, path }] : [];
  return pattern.operands.flatMap((operand, index) => variablesIn(operand, [...path, index]));
}

/** The value has the shape that the path was taken from. */
function follow(value: Value, path: Path): Value {
  for (let step = 0; step < path.length && isInstruction(value); step++) value = value.operands[path[step]];
  return value;
}

function areRepeated(root: Value, repeats: readonly Repeat[]): boolean {
  for (const repeat of repeats) if (follow(root, repeat[0]) !== follow(root, repeat[1])) return false;
  return true;
}

/** The type of a result, if it does not depend on where the result stands. */
function ownType(pattern: Pattern, bindings: Bindings): Type | undefined {
  if (pattern.kind !== 'operation') return pattern.kind === 'variable' ? bindings[pattern.name].type : undefined;
  const { kind } = pattern.operation;
  if (kind === 'convert' || kind === 'bitcast' || kind === 'compare' || kind === 'reduce') return undefined;
  return sharedType(pattern.operands.slice(kind === 'select' ? 1 : 0), bindings);
}

function sharedType(patterns: Pattern[], bindings: Bindings): Type | undefined {
  return patterns.map((pattern) => ownType(pattern, bindings)).find((type) => type);
}

export function fastMathOf(value: Value): FastMath | undefined {
  return value.kind === 'binary' || value.kind === 'convert' ? value.fastMath : undefined;
}

/** New floating-point operations have the liberty of the one that they replace. */
function build(pattern: Pattern, expected: Type, bindings: Bindings, builder: Builder): Value {
  if (pattern.kind === 'variable') return bindings[pattern.name];
  if (pattern.kind === 'number') return integer(expected, bitsOf(pattern.value, expected));
  const { operation } = pattern;
  const isSelect = operation.kind === 'select';
  const inner = sharedType(pattern.operands.slice(isSelect ? 1 : 0), bindings) ?? expected;
  const operands = pattern.operands.map((operand, index) =>
    build(operand, isSelect && index === 0 ? typeOf('i1', inner.lanes) : inner, bindings, builder),
  );
  const [first] = operands;
  switch (operation.kind) {
    case 'convert':
      // An extension stands for whatever change of size is needed, so that one rule serves all sizes.
      if (operation.op === 'zext' || operation.op === 'sext')
        return builder.resize(first, expected, operation.op === 'sext');
      return first.type === expected
        ? first
        : builder.append(
            {
              ...operation,
              fastMath: operation.op === operationName(bindings.root) ? fastMathOf(bindings.root) : undefined,
            },
            expected,
            [first],
          );
    case 'bitcast':
      return builder.bitcast(first, expected);
    case 'compare':
      return builder.compare(operation.op, first, operands[1]);
    case 'reduce':
      return builder.reduce(operation.op, first);
    default:
      return builder.append(
        operation.kind === 'binary' && inner.isFloat
          ? { ...operation, fastMath: fastMathOf(bindings.root) }
          : operation,
        inner,
        operands,
      );
  }
}
