// Regroups the sums that give addresses, so that what changes least is added first and the constant comes last:
// `p + 4 * (row * n + x + k + 1)` becomes `((p + 4 * row * n) + 4 * x) + 4 * k + 4`. The first parts can then leave
// their loops, neighbouring accesses share all but the constant, and that becomes the offset of a wasm access.
import { isPure } from '../../analysis/effects.ts';
import type { Analyses } from '../../analysis/index.ts';
import { type Sum, type Term, sumOf } from '../../analysis/sums.ts';
import { dependentsOf, startsVariation } from '../../analysis/uniformity/dependence.ts';
import { isAddressing } from '../../ir/accesses.ts';
import type { Builder } from '../../ir/builder.ts';
import { int32 } from '../../ir/constants.ts';
import type { Value } from '../../ir/nodes.ts';
import { rewriteInstructions } from '../../ir/rewrite.ts';

/** Where a term goes in a sum. */
interface Rank {
  /** Twice the depth of the loop that changes the value, and one more if work-items differ in it. */
  readonly rank: number;
  /** Of the definition, so that equal sums are spelt alike. */
  readonly position: number;
}

type RankedTerm = Term & Rank;

const FIXED: Rank = { rank: 0, position: 0 };

export function regroupAddresses(analyses: Analyses): boolean {
  const ranks = rankValues(analyses);
  const ranked = (terms: readonly Term[]): RankedTerm[] =>
    terms.map(({ value, factor }) => {
      const { rank, position } = ranks.get(value) ?? FIXED;
      return { value, factor, rank, position };
    });
  /** Only those that regrouping can improve. */
  const sums = new Map<Value, Sum>();
  let changed = false;
  rewriteInstructions(analyses.fn, (instruction, builder) => {
    const sum = sumOf(instruction, sums);
    if (sum?.constant || (sum && ranked(sum.terms).some(({ rank }, _, [first]) => rank !== first.rank))) {
      sums.set(instruction, sum);
    }
    const address = isAddressing(instruction) ? sums.get(instruction.operands[0]) : undefined;
    if (address) instruction.operands[0] = builder.offset(addUp(ranked(address.terms), builder), address.constant);
    changed ||= address !== undefined;
    return undefined;
  });
  return changed;
}

function rankValues(analyses: Analyses): Map<Value, Rank> {
  const { graph, loops } = analyses;
  const varying = dependentsOf(startsVariation, analyses);
  const ranks = new Map<Value, Rank>();
  const rankOf = (value: Value): number => ranks.get(value)?.rank ?? 0;
  const define = (value: Value, depth: number): void => {
    ranks.set(value, { rank: 2 * depth + Number(varying.has(value)), position: ranks.size });
  };
  for (const block of graph.blocks) {
    const depth = loops.depth(block);
    for (const parameter of block.parameters) define(parameter, depth);
    for (const instruction of block.instructions) {
      const deepest = instruction.operands.reduce((most, operand) => Math.max(most, rankOf(operand) >> 1), 0);
      define(instruction, isPure(instruction) ? Math.min(depth, deepest) : depth);
    }
  }
  return ranks;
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
