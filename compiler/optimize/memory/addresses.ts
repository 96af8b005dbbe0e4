// Regroups the sums that give addresses, so that what changes least is added first and the constant comes last:
// `p + 4 * (row * n + x + k + 1)` becomes `((p + 4 * row * n) + 4 * x) + 4 * k + 4`. The first parts can then leave
// their loops, neighbouring accesses share all but the constant, and that becomes the offset of a wasm access.
import type { Builder } from '../../ir/builder.ts';
import { int32 } from '../../ir/constants.ts';
import { isPure } from '../../ir/effects.ts';
import type { IrFunction, Value } from '../../ir/nodes.ts';
import { Nest } from '../analysis/nest.ts';
import { type Sum, type Term, sumOf } from '../analysis/sums.ts';
import { rewriteInstructions } from '../rewrite.ts';

interface Standing {
  /** Twice the depth of the loop that changes the value, and one more if work-items differ in it. */
  readonly rank: number;
  /** Of the definition, so that equal sums are spelt alike. */
  readonly position: number;
}

type RankedTerm = Term & Standing;

const FIXED: Standing = { rank: 0, position: 0 };

export function regroupAddresses(fn: IrFunction): boolean {
  const nest = new Nest(fn);
  const standings = rankValues(nest);
  const ranked = (terms: readonly Term[]): RankedTerm[] =>
    terms.map(({ value, factor }) => {
      const { rank, position } = standings.get(value) ?? FIXED;
      return { value, factor, rank, position };
    });
  /** Only those that regrouping can improve. */
  const sums = new Map<Value, Sum>();
  let changed = false;
  rewriteInstructions(fn, (instruction, builder) => {
    const sum = sumOf(instruction, sums);
    if (sum?.constant || (sum && ranked(sum.terms).some(({ rank }, _, [first]) => rank !== first.rank))) {
      sums.set(instruction, sum);
    }
    const address = 'space' in instruction ? sums.get(instruction.operands[0]) : undefined;
    if (address) instruction.operands[0] = builder.offset(addUp(ranked(address.terms), builder), address.constant);
    changed ||= address !== undefined;
    return undefined;
  });
  return changed;
}

function rankValues({ graph, loops }: Nest): Map<Value, Standing> {
  const standings = new Map<Value, Standing>();
  const rankOf = (value: Value): number => standings.get(value)?.rank ?? 0;
  const define = (value: Value, depth: number, inputs: readonly Value[]): void => {
    const varies = startsVariation(value) || inputs.some((input) => rankOf(input) % 2 === 1);
    standings.set(value, { rank: 2 * depth + Number(varies), position: standings.size });
  };
  for (const block of graph.blocks) {
    const depth = loops.depth(block);
    block.parameters.forEach((parameter, index) => {
      const args = graph.incoming(block).map(({ edge }) => edge.args[index]);
      define(parameter, depth, args);
    });
    for (const instruction of block.instructions) {
      const deepest = instruction.operands.reduce((most, operand) => Math.max(most, rankOf(operand) >> 1), 0);
      define(instruction, isPure(instruction) ? Math.min(depth, deepest) : depth, instruction.operands);
    }
  }
  return standings;
}

function startsVariation(value: Value): boolean {
  if (value.kind !== 'query') return value.kind === 'atomic' || value.kind === 'call';
  return value.dimension === 0 && value.name.endsWith('_id') && value.name !== 'group_id';
}

/** Terms of one rank and one scale are added up before they are scaled. */
function addUp(terms: RankedTerm[], builder: Builder): Value {
  const byGroup = (one: RankedTerm, other: RankedTerm): number =>
    one.rank - other.rank || Math.abs(one.factor) - Math.abs(other.factor);
  terms.sort((one, other) => byGroup(one, other) || other.factor - one.factor || one.position - other.position);
  let total: Value | undefined;
  for (let start = 0, end = 1; start < terms.length; start = end++) {
    const { factor } = terms[start];
    let group = terms[start].value;
    for (; end < terms.length && byGroup(terms[start], terms[end]) === 0; end++) {
      group = builder.binary(terms[end].factor === factor ? 'add' : 'sub', group, terms[end].value);
    }
    if (Math.abs(factor) !== 1) group = builder.binary('mul', group, int32(Math.abs(factor)));
    total = total || factor < 0 ? builder.binary(factor < 0 ? 'sub' : 'add', total ?? int32(0), group) : group;
  }
  return total ?? int32(0);
}
