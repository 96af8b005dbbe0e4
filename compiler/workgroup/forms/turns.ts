// Lets the lanes of a step take turns at waiting, where a sub-group forbids running them one at a time.
//
// Lanes that leave a loop wait for the others, so one that had won a lock would hold it for ever. So a *stretch*, the code
// between two places at which the sub-group meets, becomes a single loop. A lane that has waited in vain goes back to the
// start of that, and all others run as far as they can before it tries again.
import { invariantIn } from '../../analysis/counters.ts';
import type { Analyses } from '../../analysis/index.ts';
import { mayChangeAny, readBy, writtenBy } from '../../analysis/memory/aliasing.ts';
import { does } from '../../analysis/summaries.ts';
import { constantDifference } from '../../analysis/sums.ts';
import { pollsOf, waitingLoops } from '../../analysis/waiting.ts';
import { isAddressing } from '../../ir/accesses.ts';
import type { Loop } from '../../ir/flow/loops.ts';
import { addMeeting } from '../../ir/flow/meeting.ts';
import { makeReducible } from '../../ir/flow/reducible.ts';
import { mergeReturns } from '../../ir/flow/returns.ts';
import { type Block, type Edge, type Instruction, jumpTo, newBlock } from '../../ir/nodes.ts';
import { splitBefore } from '../../ir/rewrite.ts';
import { instructionsOf } from '../../ir/uses.ts';
import { addPreheaders } from '../../optimize/loops/preheaders.ts';

export function takeTurns(analyses: Analyses): boolean {
  const { fn, summary } = analyses;
  if (!summary.keepsStep || !summary.waits) return false;
  exposeLocks(analyses);
  const stretches = findStretches(analyses);
  const locks = lockLoops(analyses);
  const plans = [...new Set(locks.flatMap(({ header }) => stretches.get(header) ?? []))].map((head) => {
    const blocks = analyses.graph.blocks.filter((block) => block !== head && stretches.get(block) === head);
    const own = locks.filter(({ header }) => stretches.get(header) === head);
    const inside = blocksInTurns(new Set(blocks), own, analyses);
    const retries = own.flatMap((loop) => analyses.loops.backEdges(loop).map(({ edge }) => edge));
    const exits = [...inside].flatMap(({ terminator }) => terminator.edges).filter(({ target }) => !inside.has(target));
    return { head, edges: [...retries, ...exits] };
  });
  for (const { head, edges } of plans) addMeeting(fn, [splitOffTerminator(head), ...edges]);
  // A lane may come back into the middle of a loop that stands around its lock.
  makeReducible(fn);
  return true;
}

function splitOffTerminator(block: Block): Edge {
  const rest = newBlock();
  rest.terminator = block.terminator;
  block.terminator = jumpTo(rest);
  return block.terminator.edges[0];
}

/** A loop in which a whole sub-group waits together needs nothing. In lock step, nor does one that works as it polls. */
export function lockLoops(analyses: Analyses): Loop[] {
  const works = (loop: Loop): boolean => {
    const stores = instructionsOf(loop).filter(({ kind }) => kind === 'store');
    const isWork = (poll: Instruction): boolean =>
      poll.kind === 'load' &&
      (!invariantIn(loop)(poll.operands[0]) || stores.some((store) => releases(store, poll, analyses)));
    return pollsOf(loop, analyses).every(isWork);
  };
  return waitingLoops(analyses).filter(
    (loop) =>
      !instructionsOf(loop).some((each) => does('cooperates', each, analyses)) &&
      !(analyses.fn.lockStep && works(loop)),
  );
}

/** Makes each cycle a loop with one way in, and lets no block hold both a lock's release and what must come after it. */
export function exposeLocks(analyses: Analyses): void {
  const { fn } = analyses;
  makeReducible(fn);
  mergeReturns(fn);
  splitBefore(fn, (each) => does('cooperates', each, analyses) || (fn.lockStep === true && isAddressing(each)));
  analyses.forget();
  addPreheaders(analyses);
  analyses.forget();
}

/** For each block, the first of its stretch. That one dominates the others, in none of which the sub-group meets. */
export function findStretches(analyses: Analyses): Map<Block, Block> {
  const { graph } = analyses;
  const meets = ({ instructions, terminator }: Block): boolean =>
    terminator.edges.length === 0 || instructions.some((each) => does('cooperates', each, analyses));
  const heads = new Set([graph.blocks[0], ...graph.blocks.filter(meets)]);
  for (;;) {
    const stretches = new Map<Block, Block>();
    const sourcesOf = (block: Block): Block[] => graph.incoming(block).flatMap(({ from }) => stretches.get(from) ?? []);
    for (const block of graph.blocks) stretches.set(block, heads.has(block) ? block : sourcesOf(block)[0]);
    const junction = graph.blocks.find((block) => !heads.has(block) && new Set(sourcesOf(block)).size > 1);
    if (!junction) return stretches;
    heads.add(junction);
  }
}

/** Whether an instruction looks meant to end the wait of a poll. */
export function releases(instruction: Instruction, poll: Instruction, analyses: Analyses): boolean {
  if (instruction.kind === 'call' && analyses.module.functions.get(instruction.callee)?.serial) return false;
  const isDeliberate =
    instruction.kind !== 'store' || instruction.volatile || instruction.operands[0] === poll.operands[0];
  return (
    isDeliberate &&
    mayChangeAny(writtenBy(instruction, analyses), [...readBy(poll, analyses), ...writtenBy(poll, analyses)])
  );
}

/** Lock step resumes as early as it can: where neither a wait nor a release is still to come. */
function blocksInTurns(stretch: ReadonlySet<Block>, locks: readonly Loop[], analyses: Analyses): ReadonlySet<Block> {
  if (!analyses.fn.lockStep) return stretch;
  const needed = new Set(
    locks.flatMap((loop) => {
      const polls = pollsOf(loop, analyses);
      const later = [...stretch].filter(
        (block) => !loop.blocks.has(block) && !analyses.dominators.dominates(block, loop.header),
      );
      const likely = instructionsOf({ blocks: later }).filter((each) =>
        polls.some((poll) => releases(each, poll, analyses)),
      );
      const certain = likely.filter(
        (each) =>
          isAddressing(each) && polls.some(({ operands }) => constantDifference(operands[0], each.operands[0]) === 0),
      );
      return [...polls, ...(certain.length > 0 ? certain : likely)];
    }),
  );
  const inside = new Set([...stretch].filter(({ instructions }) => instructions.some((each) => needed.has(each))));
  for (const block of inside)
    for (const { from } of analyses.graph.incoming(block)) if (stretch.has(from)) inside.add(from);
  return inside;
}
