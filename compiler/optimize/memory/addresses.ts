// Regroups the sums that give addresses, so that what changes least is added first and the constant comes last:
// `p + 4 * (row * n + x + k + 1)` becomes `((p + 4 * row * n) + 4 * x) + 4 * k + 4`. The first parts can then leave
// their loops, neighbouring accesses share all but the constant, and that becomes the offset of a wasm access.
import type { Builder } from '../../ir/builder.ts';
import { int32, signedOf } from '../../ir/constants.ts';
import { isPure } from '../../ir/effects.ts';
import { Dominators } from '../../ir/flow/dominators.ts';
import { FlowGraph } from '../../ir/flow/graph.ts';
import { Loops } from '../../ir/flow/loops.ts';
import type { Instruction, IrFunction, Value } from '../../ir/nodes.ts';
import { I32 } from '../../ir/types.ts';
import { rewriteInstructions } from '../rewrite.ts';

/** How often a value changes: twice the depth of the loop that changes it, and one more if work-items differ in it. */
type Rank = number;

interface Term {
  readonly value: Value;
  readonly factor: number;
  readonly rank: Rank;
  /** Of the definition, so that equal sums are spelt alike. */
  readonly position: number;
}

interface Sum {
  readonly terms: readonly Term[];
  readonly constant: number;
}

const MAX_TERMS = 8;

export function regroupAddresses(fn: IrFunction): boolean {
  const sums = findSums(fn);
  let changed = false;
  rewriteInstructions(fn, (instruction, builder) => {
    const sum = 'space' in instruction ? sums.get(instruction.operands[0]) : undefined;
    if (sum) instruction.operands[0] = buildSum(sum, builder);
    changed ||= sum !== undefined;
    return undefined;
  });
  return changed;
}

/** The integers that are worth regrouping. */
function findSums(fn: IrFunction): Map<Value, Sum> {
  const graph = new FlowGraph(fn);
  const loops = new Loops(new Dominators(graph));
  const atoms = new Map<Value, Term>();
  const sums = new Map<Value, Sum>();
  const rankOf = (value: Value): Rank => atoms.get(value)?.rank ?? 0;
  const define = (value: Value, depth: number, inputs: readonly Value[], varies = false): void => {
    const variation = Number(varies || inputs.some((input) => rankOf(input) % 2 === 1));
    atoms.set(value, { value, factor: 1, rank: 2 * depth + variation, position: atoms.size });
  };
  const sumOf = (value: Value): Sum => {
    const atom = atoms.get(value);
    return sums.get(value) ?? { terms: atom ? [atom] : [], constant: Number(signedOf(value) ?? 0) };
  };

  for (const block of graph.blocks) {
    const depth = loops.depth(block);
    block.parameters.forEach((parameter, index) => {
      const args = graph.incoming(block).map(({ edge }) => edge.args[index]);
      define(parameter, depth, args);
    });
    for (const instruction of block.instructions) {
      const { operands } = instruction;
      const deepest = operands.reduce((most, operand) => Math.max(most, rankOf(operand) >> 1), 0);
      define(
        instruction,
        isPure(instruction) ? Math.min(depth, deepest) : depth,
        operands,
        startsVariation(instruction),
      );
      const sum = instruction.type === I32 ? combine(instruction, sumOf) : undefined;
      if (!sum || sum.terms.length > MAX_TERMS) continue;
      if (sum.constant !== 0 || sum.terms.some(({ rank }) => rank !== sum.terms[0].rank)) sums.set(instruction, sum);
    }
  }
  return sums;
}

function startsVariation(instruction: Instruction): boolean {
  if (instruction.kind !== 'query') return instruction.kind === 'atomic' || instruction.kind === 'call';
  return instruction.dimension === 0 && (instruction.name === 'global_id' || instruction.name === 'local_id');
}

function combine(instruction: Instruction, sumOf: (value: Value) => Sum): Sum | undefined {
  if (instruction.kind !== 'binary') return undefined;
  const { op } = instruction;
  const [left, right] = instruction.operands;
  if (op === 'add' || op === 'sub') return add(sumOf(left), scale(sumOf(right), op === 'add' ? 1 : -1));
  if (right.kind !== 'constant' || (op !== 'mul' && op !== 'shl')) return undefined;
  const number = Number(right.lanes[0]);
  return scale(sumOf(left), op === 'mul' ? number : 1 << number);
}

function scale({ terms, constant }: Sum, by: number): Sum {
  if (by === 1) return { terms, constant };
  return {
    terms: terms.map((term) => ({ ...term, factor: Math.imul(term.factor, by) })),
    constant: Math.imul(constant, by),
  };
}

function add(left: Sum, right: Sum): Sum {
  const terms = [...left.terms];
  for (const term of right.terms) {
    const index = terms.findIndex(({ value }) => value === term.value);
    if (index < 0) terms.push(term);
    else terms[index] = { ...term, factor: (term.factor + terms[index].factor) | 0 };
  }
  return { terms, constant: (left.constant + right.constant) | 0 };
}

/** Terms of one rank and one scale are added up before they are scaled. Folding removes the ones and zeros. */
function buildSum({ terms, constant }: Sum, builder: Builder): Value {
  const byGroup = (one: Term, other: Term): number =>
    one.rank - other.rank || Math.abs(one.factor) - Math.abs(other.factor);
  const ordered = terms.toSorted(
    (one, other) => byGroup(one, other) || other.factor - one.factor || one.position - other.position,
  );
  let total: Value | undefined;
  for (let start = 0, end = 1; start < ordered.length; start = end++) {
    const { factor } = ordered[start];
    let group = ordered[start].value;
    for (; end < ordered.length && byGroup(ordered[start], ordered[end]) === 0; end++) {
      group = builder.binary(ordered[end].factor === factor ? 'add' : 'sub', group, ordered[end].value);
    }
    if (Math.abs(factor) !== 1) group = builder.binary('mul', group, int32(Math.abs(factor)));
    total = total || factor < 0 ? builder.binary(factor < 0 ? 'sub' : 'add', total ?? int32(0), group) : group;
  }
  return builder.offset(total ?? int32(0), constant);
}
