// Forms that real kernels are made of, which the compiler treats specially and chance would seldom put together.
import { type Code, code, list, optional } from '../fragment.ts';
import { INTEGERS, type Numeric, UINT, integerLike, numeric, times } from '../types.ts';
import { INPUT_LENGTH } from './arguments.ts';
import { defineFunction } from './calls.ts';
import { assignment } from './effects.ts';
import { type Operand, convert, expression, literal, wrapping } from './expressions.ts';
import { indexBelow } from './indices.ts';
import { numberIn, whole } from './places.ts';
import { type Scope, type Variable, choose, elementOf } from './scope.ts';

/** Arithmetic on pixels, done in `int`, which the compiler tries to do in fewer bits. */
export function promoted({ program: { random } }: Scope, type: Numeric, operand: Operand): Code {
  const wide = numeric('int', type.lanes);
  const term = (): Code => {
    const narrow = numeric(random.oneIn(3) ? random.pick(INTEGERS.slice(0, 4)) : type.scalar, type.lanes);
    return code`convert_${wide.name}(${operand(narrow)}) * ${random.pick([1, 1, 1, 2, 3, 77, 255])}`;
  };
  const sum = code`(${term()} ${random.pick(['+', '+', '-'])} ${term()} + ${random.pick([0, 0, 1, 128])})`;
  const scaled = code`${sum} ${random.pick(['>> 0', '>> 1', '>> 8', '/ 3', '% 7'])}`;
  // Oclgrind gets `min` and `clamp` wrong where a bound of a vector is a scalar.
  const [zero, limit] = [0, random.pick([127, 255, 32767, 65535])].map((bound) => `(${wide.name})${bound}`);
  const bounded = random.pick([scaled, code`min(${scaled}, ${limit})`, code`clamp(${scaled}, ${zero}, ${limit})`]);
  return convert(random, bounded, wide, type);
}

/** The arithmetic of hashes and random numbers, for a type of 32 or 64 bits. */
export function product({ program: { random } }: Scope, type: Numeric, operand: Operand): Code {
  const [narrow, wide] = [32, 64].map((bits) => integerLike({ ...type, bits }, type.isSigned));
  const factor = (): Code => convert(random, random.oneIn(3) ? literal(random, narrow) : operand(narrow), narrow, wide);
  const widening = (): Code => code`(${factor()} * ${factor()})`;
  const high = (value: Code): Code =>
    convert(random, code`(${value} >> ${random.pick([32, 32, 32, 31, 33])})`, wide, type);
  const turn = 1 + random.below(type.bits - 1);
  const shifts = (): Code => {
    const bits = integerLike(type, false);
    const value = operand(bits);
    return code`as_${type.name}(${value} << ${turn} | ${value} >> ${type.bits - turn})`;
  };
  const carry = (): Code => {
    const term = operand(wide);
    const test = code`(${wrapping(wide, term, '+', operand(wide))} < ${term})`;
    return convert(random, test, type.lanes > 1 ? integerLike(wide, true) : numeric('int'), type);
  };
  return choose<Code>(random, [
    [4, () => convert(random, widening(), wide, type)],
    [4, () => high(widening())],
    [2, () => high(wrapping(wide, widening(), '+', operand(wide)))],
    [2, () => high(wrapping(wide, operand(wide), '*', literal(random, wide)))],
    [2, () => code`mul_hi(as_${type.name}(${operand()}), as_${type.name}(${operand()}))`],
    [1, () => code`rotate(as_${type.name}(${operand()}), (${type.name})${turn})`],
    [1, shifts],
    [1, carry],
  ]);
}

/** Arithmetic in `float` that no step rounds, whatever its order, so that fast math must give the same. */
export function exactFloats(scope: Scope, type: Numeric, operand: Operand): Code {
  const [words, floats] = [numeric('int', type.lanes), numeric('float', type.lanes)];
  const small = (): Code => code`convert_${floats.name}(${operand(words)} & 15)`;
  const { random } = scope.program;
  const agreed = (): Code => indexBelow({ ...scope, isUniform: true }, 3, 1).code;
  const [shared, divisor] = [code`(float)${agreed()}`, code`(float)(1 << ${agreed()})`];
  const term = (): Code =>
    choose<Code>(random, [
      [2, () => code`${small()} * ${small()}`],
      [1, () => code`${small()} * 3.0f * ${shared} * ${shared}`],
      [2, () => code`${small()} / ${divisor}`],
      [1, () => code`fmin(fmax(${small()} - 4.0f, 0.0f), ${small()})`],
      [1, () => '5.0f + 0.0f + 2.0f'],
    ]);
  const sum = code`(${small()} + ${term()} ${random.pick(['+', '-'])} ${term()} + 1.0f) * 4.0f`;
  return convert(random, code`convert_${words.name}(${sum})`, words, type);
}

/** An entry of a constant table, chosen by data. */
export function lookup(scope: Scope, type: Numeric, depth: number): Code {
  const { random, tables } = scope.program;
  const table = whole(scope, tables);
  const length = table.type.kind === 'array' ? table.type.length : 1;
  const bound = (length & (length - 1)) === 0 ? `& ${length - 1}` : `% ${length}`;
  const at = code`(${expression(scope, UINT, depth)} >> ${random.pick([0, 0, 4, 8, 24])}) ${bound}`;
  const entry = numberIn(scope, { ...table, code: code`${table.code}[${at}]`, type: elementOf(table) });
  return convert(random, entry.code, entry.type, type);
}

export function inputsIn({ variables }: Scope): Variable[] {
  return variables.filter(({ type }) => type.kind === 'array' && type.length === INPUT_LENGTH);
}

/** Reads the corners of a square that data chooses, from one input or two, as an interpolation does. */
export function gathers(scope: Scope): Code {
  const { random, fresh } = scope.program;
  const [column, line] = [fresh('column'), fresh('line')];
  const width = random.pick([7, 16, 20]);
  const pitch = scope.stride && random.oneIn(2) ? `(${width} * stride)` : width;
  const height = Math.floor(INPUT_LENGTH / width / (scope.stride?.max ?? 1));
  const corner = random.pick([
    (right: number, down: number) => `${line} * ${pitch} + ${column} + ${down} * ${pitch} + ${right}`,
    (right: number, down: number) => `(${line} + ${down}) * ${pitch} + min(${column} + ${right}, ${width - 2})`,
  ]);
  const reads = times(1 + random.below(2), () => whole(scope, inputsIn(scope))).flatMap((input) =>
    times(4, (at) => ({ ...input, code: code`${input.code}[${corner(at & 1, at >> 1)}]`, type: elementOf(input) })),
  );
  const uses = reads
    .filter(() => !random.oneIn(4))
    .map((read) => optional(assignment(scope, numberIn(scope, read, 0))));
  return code`{\nint ${column} = ${expression(scope, UINT, 1)} % ${width - 1};
int ${line} = ${indexBelow(scope, height - 1).code};\n${uses}}`;
}

/** Calls a helper with more vectors than an engine has registers, and at some widths than it allows parameters. */
export function longCall(scope: Scope): Code {
  const { random, numbers } = scope.program;
  const type = numeric(random.pick(numbers).scalar, random.pick([4, 8, 16, 16]));
  const names = times(random.pick([12, 20, 33, 63]), (at) => `a${at}`);
  const parameters = list(names.map((name) => `${type.name} ${name}`));
  const folds = names.slice(1).map((name) => optional(code`a0 = ${wrapping(type, name, '-', 'a0')};`));
  const helper = defineFunction(scope, type.name, parameters, code`${folds}return a0;`);
  const args = names.map((_, at) => (random.oneIn(8) ? literal(random, type) : `given${at % 3}`));
  const given = times(3, (at) => code`${type.name} given${at} = ${expression(scope, type, 0)};\n`);
  const use = assignment(scope, { code: 'folded', type });
  return code`{\n${given}${type.name} folded = ${helper}(${list(args)});\n${use}\n}`;
}
