// Builds instances of each rule's left side, and checks with evaluate.ts that what it gives has the same value.
// Set CLWASM_SEED and CLWASM_EFFORT for a longer search.
import { expect, test } from 'vitest';
import { Builder, newFunction } from '../../compiler/ir/builder.ts';
import { bitsToFloat, float, integer } from '../../compiler/ir/constants.ts';
import { evaluate } from '../../compiler/ir/evaluate.ts';
import { newParameter } from '../../compiler/ir/nodes.ts';
import { CONVERT_OPS, BINARY_OPS, COMPARE_OPS, UNARY_OPS } from '../../compiler/ir/opcodes.ts';
import { printConstant } from '../../compiler/ir/text/literals.ts';
import { printFunction } from '../../compiler/ir/text/print.ts';
import { VOID, typeOf } from '../../compiler/ir/types.ts';
import { isWellTyped } from '../../compiler/ir/verify.ts';
import { expandDivision } from '../../compiler/optimize/fold/division.ts';
import { FLOAT_RULES } from '../../compiler/optimize/fold/floats.ts';
import { INTEGER_RULES } from '../../compiler/optimize/fold/integers.ts';
import { LOGIC_RULES } from '../../compiler/optimize/fold/logic.ts';
import { MACHINE_RULES } from '../../compiler/optimize/fold/machine.ts';
import { RuleTable, readRules } from '../../compiler/optimize/fold/patterns.ts';
import { Random } from '../ir/random.ts';

const FAMILIES = { float: ['f32', 'f64'], integer: ['i8', 'i16', 'i32', 'i64'] };
FAMILIES.bits = ['i1', ...FAMILIES.integer];
FAMILIES.any = [...FAMILIES.bits, ...FAMILIES.float];
const OPS = { ...BINARY_OPS, ...UNARY_OPS, ...CONVERT_OPS };
const EFFORT = Number(process.env.CLWASM_EFFORT ?? 1);

function familyOf({ operation }) {
  if (operation?.kind === 'compare' || operation?.kind === 'reduce') return ['i1'];
  const { on, to } = OPS[operation?.op] ?? {};
  return FAMILIES[on ?? to ?? 'any'];
}

/** Types are guessed, so the instance may be ill-typed. */
function instantiate(pattern, random, builder) {
  const lanes = random.pick([1, 2]);
  const names = {};
  // Conditions often want two types to be the same, or a constant to be the largest number of a type.
  const favourite = random.pick(FAMILIES.any);
  const anyOf = (elements, count = lanes) =>
    typeOf(elements.includes(favourite) && random.oneIn(2) ? favourite : random.pick(elements), count);
  const constant = (type) =>
    !type.isFloat && random.oneIn(6) ? integer(type, 2n ** BigInt(typeOf(favourite).bits) - 1n) : random.constant(type);
  const variable = (type) => {
    if (random.oneIn(4)) return random.constant(type);
    const parameter = newParameter(type);
    if (type.isFloat || type.bits === 1 || random.oneIn(2)) return parameter;
    return builder.binary(random.pick(['and', 'ashr', 'lshr', 'smax']), parameter, random.constant(type));
  };
  const make = (node, type) => {
    if (node.kind === 'number') return (type.isFloat ? float : integer)(type, node.value);
    if (node.kind === 'variable') return (names[node.name] ??= node.isConstant ? constant(type) : variable(type));
    const { kind, op } = node.operation;
    const known = node.operands.map(({ name }) => names[name]?.type).find(Boolean);
    const inner = {
      compare: () => known ?? anyOf(FAMILIES[COMPARE_OPS[op].on], type.lanes),
      convert: () => known ?? anyOf(FAMILIES[CONVERT_OPS[op].from], type.lanes),
      bitcast: () => anyOf(FAMILIES.any, random.pick([1, 2])),
      reduce: () => typeOf('i1', 2),
    }[kind]?.();
    const condition = () => typeOf('i1', random.oneIn(4) ? 1 : type.lanes);
    const operands = node.operands.map((operand, index) =>
      make(operand, kind === 'select' && index === 0 ? condition() : (inner ?? type)),
    );
    return builder.append(node.operation, type, operands);
  };
  return make(pattern, anyOf(familyOf(pattern), pattern.operation.kind === 'reduce' ? 1 : lanes));
}

/** All NaNs count as one. */
function valueOf(value, inputs) {
  const compute = (part) =>
    part.operands ? evaluate(part, part.type, part.operands.map(compute)) : part.lanes ? part : inputs(part);
  const { type, lanes } = compute(value);
  const isNaN = (lane) => type.isFloat && Number.isNaN(bitsToFloat(lane, type.bits));
  return `${type.name} ${lanes.map((lane) => (isNaN(lane) ? 'NaN' : lane))}`;
}

function expectSameValue(root, result, builder, random) {
  const isValid = builder.block.instructions.every((instruction) => isWellTyped(instruction));
  if (!isValid) expect.fail(`ill-typed:\n${printFunction(builder.fn)}`);
  // Parameters often take the value of a constant in the instance, or of each other.
  const seen = builder.block.instructions.flatMap(({ operands }) => operands.filter(({ lanes }) => lanes));
  for (let trial = 0; trial < 6; trial++) {
    const chosen = new Map();
    const inputs = (parameter) => {
      const alike = [...seen, ...chosen.values()].filter(({ type }) => type === parameter.type);
      const fresh = () => (alike.length > 0 && random.oneIn(3) ? random.pick(alike) : random.constant(parameter.type));
      return chosen.set(parameter, chosen.get(parameter) ?? fresh()).get(parameter);
    };
    const [before, after] = [valueOf(root, inputs), valueOf(result, inputs)];
    if (before !== after) {
      expect.fail(
        `${before} became ${after} for ${[...chosen.values()].map(printConstant)} in\n${printFunction(builder.fn)}`,
      );
    }
  }
}

const SEED = Number(process.env.CLWASM_SEED ?? 1);

test.each(
  readRules([...LOGIC_RULES, ...INTEGER_RULES, ...FLOAT_RULES, ...MACHINE_RULES]).map((rule) => [rule.text, rule]),
)('%s', (text, { pattern, when }) => {
  const table = new RuleTable([when ? [text, when] : text]);
  const random = new Random(SEED);
  let applied = 0;
  for (let attempt = 0; attempt < (applied > 0 ? 300 * EFFORT : 100_000) && applied < 12 * EFFORT; attempt++) {
    const builder = new Builder(newFunction('instance', [], VOID));
    const root = instantiate(pattern, random, builder);
    const result = builder.block.instructions.every((value) => isWellTyped(value)) && table.apply(root, builder);
    if (!result) continue;
    applied++;
    expectSameValue(root, result, builder, random);
  }
  expect(applied).toBeGreaterThan(0);
});

test.each(['sdiv', 'udiv', 'srem', 'urem'])('%s by a constant is expanded exactly', (op) => {
  const random = new Random(SEED);
  for (let trial = 0; trial < 600; trial++) {
    const type = typeOf(random.pick(FAMILIES.integer));
    const builder = new Builder(newFunction('instance', [], VOID));
    const bounded = builder.binary('lshr', newParameter(type), integer(type, random.oneIn(2) ? 0 : random.below(64)));
    const root = builder.binary(op, bounded, random.constant(type));
    expectSameValue(root, expandDivision(root, builder), builder, random);
  }
});
