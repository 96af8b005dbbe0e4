// Warns of the locks that a region may never let go, so that the next work-item to ask would wait for ever.
import type { Analyses } from '../../analysis/index.ts';
import { spacesWrittenBy } from '../../analysis/summaries.ts';
import { dependentsOf } from '../../analysis/uniformity/dependence.ts';
import { pollsOf } from '../../analysis/waiting.ts';
import { callsIn } from '../../ir/calls.ts';
import { cloneFunction } from '../../ir/clone.ts';
import { reversePostorder } from '../../ir/flow/graph.ts';
import type { Loop } from '../../ir/flow/loops.ts';
import { type Block, type Value, parametersOf } from '../../ir/nodes.ts';
import { instructionsOf } from '../../ir/uses.ts';
import type { PassRunner } from '../../optimize/runner.ts';
import type { Location } from '../../source/location.ts';
import type { Region } from '../barriers/regions.ts';
import { exposeLocks, findStretches, lockLoops, releases } from '../forms/turns.ts';

export interface Advice {
  readonly at: Location | undefined;
  readonly message: string;
}

/** `isId` knows the region's parameters that differ between work-items. */
export function adviseOnLocks(
  { fn, successors }: Region,
  isId: (index: number) => boolean,
  runner: PassRunner,
): Advice[] {
  const { waits, cooperates, keepsStep } = runner.analyses.of(fn).summary;
  if (!waits || (!keepsStep && successors.length === 0)) return [];
  const analyses = runner.analyses.of(cloneFunction(fn));
  exposeLocks(analyses);
  const ids = parametersOf(analyses.fn).filter((_, index) => isId(index));
  const varying = dependentsOf((value) => ids.some((id) => id === value), analyses);
  const obstacle = cooperates ? 'the sub-group must be together again' : 'the next barrier';
  const message = `this loop may wait for ever: a lock that several work-items ask for must be released before ${obstacle}`;

  const stretches = findStretches(analyses);
  const runsMeanwhile = ({ header }: Loop): Block[] =>
    analyses.graph.blocks.filter(
      (block) => stretches.get(block) === stretches.get(header) && !analyses.dominators.dominates(block, header),
    );

  const isObstructed = cooperates || successors.length > 0;
  const stuck = (isObstructed ? lockLoops(analyses) : []).flatMap((loop) => {
    const after = (cooperates ? runsMeanwhile(loop) : reversePostorder(loop.header)).filter(
      (block) => !loop.blocks.has(block),
    );
    const polls = pollsOf(loop, analyses);
    const isContended = polls.some(
      (poll) => spacesWrittenBy(poll, analyses).length > 0 && !varying.has(poll.operands[0]),
    );
    if (!(cooperates || isContended) || isForOne(loop.header, varying, analyses)) return [];
    const isReleased = instructionsOf({ blocks: after }).some((each) =>
      polls.some((poll) => releases(each, poll, analyses)),
    );
    return isReleased ? [] : polls[0];
  });
  const hidden = keepsStep ? callsIn(analyses.fn).filter((call) => analyses.summaryOfCall(call).waits) : [];
  return [...stuck, ...hidden].map(({ at }) => ({ at, message }));
}

/** Whether a block stands under a test such as `id == 0`, which looks meant to pick one work-item. */
function isForOne(block: Block, varying: ReadonlySet<Value>, { graph, dominators }: Analyses): boolean {
  const picks = (test: Value, outcome: boolean): boolean =>
    test.kind === 'binary'
      ? test.op === (outcome ? 'and' : 'or') && test.operands.some((part) => picks(part, outcome))
      : test.kind === 'compare' && test.op === (outcome ? 'eq' : 'ne') && varying.has(test);
  for (let below: Block | undefined = block; below; below = dominators.parent(below)) {
    const [way, other] = graph.incoming(below).filter(({ from }) => !dominators.dominates(below, from));
    const { operands, edges } = way?.from.terminator ?? {};
    if (!other && operands?.length && picks(operands[0], way.edge === edges?.[0])) return true;
  }
  return false;
}
