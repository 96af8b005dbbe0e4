// Decides where each value waits for its uses: in its user's expression tree, or in a local.
import { type Node, type ResultType, isImmediate } from '../graph.ts';
import { type Step, isOpener } from './steps.ts';

export interface Storage {
  /** By node: whether it is written out where it is used, and not at its own step. */
  readonly inlined: Uint8Array;
  /** By node: its local, or -1. */
  readonly locals: Int32Array;
  /** Of all locals, the function's parameters first. */
  readonly types: readonly ResultType[];
}

/**
 * How many steps a node may move down into a tree. This keeps the order close to the IR's, where moving far would
 * keep more operands alive, and it bounds the depth of the trees, over which Binaryen recurses.
 */
const MAX_DELAY = 32;

export function assignStorage(steps: readonly Step[], parameters: readonly Node[], nodeCount: number): Storage {
  const { inlined, evaluatedAt } = formTrees(steps, nodeCount);
  const lastUses = findLastUses(steps, evaluatedAt, parameters, nodeCount);
  const locals = new Int32Array(nodeCount).fill(-1);
  const types: ResultType[] = [];
  const free = new Map<ResultType, number[]>();
  const expiring: Node[][] = steps.map(() => []);
  const allocate = (node: Node): void => {
    locals[node.id] = free.get(node.type)?.pop() ?? types.push(node.type) - 1;
    expiring[lastUses[node.id]]?.push(node);
  };

  parameters.forEach(allocate);
  steps.forEach((step, position) => {
    // A step reads all its operands before it writes, so it may take the local of one of them.
    for (const { id, type } of expiring[position]) {
      const pool = free.get(type);
      if (pool) pool.push(locals[id]);
      else free.set(type, [locals[id]]);
    }
    if (step.kind !== 'compute' && step.kind !== 'assign') return;
    const { id } = step.node;
    if (!inlined[id] && locals[id] < 0 && lastUses[id] >= 0) allocate(step.node);
  });
  return { inlined, locals, types };
}

/** Also gives, for each step, the step whose tree it ends up in. */
function formTrees(steps: readonly Step[], nodeCount: number): { inlined: Uint8Array; evaluatedAt: Int32Array } {
  const useCounts = new Int32Array(nodeCount);
  const users = new Int32Array(nodeCount);
  steps.forEach(({ args }, position) => {
    for (const { id } of args) {
      useCounts[id]++;
      users[id] = position;
    }
  });

  const inlined = new Uint8Array(nodeCount);
  const evaluatedAt = new Int32Array(steps.length);
  // The last steps that a pure node and a load may move to.
  let endOfRun = steps.length;
  let nextWrite = steps.length;
  for (let position = steps.length - 1; position >= 0; position--) {
    const step = steps[position];
    evaluatedAt[position] = position;
    if (endsRun(step)) endOfRun = nextWrite = position;
    if (step.kind !== 'compute') continue;
    const { id, effect } = step.node;
    if (effect === 'writes') nextWrite = position;
    else if (useCounts[id] === 1) {
      const root = evaluatedAt[users[id]];
      if (root > Math.min(position + MAX_DELAY, effect === 'reads' ? nextWrite : endOfRun)) continue;
      inlined[id] = 1;
      evaluatedAt[position] = root;
    }
  }
  return { inlined, evaluatedAt };
}

function endsRun(step: Step): boolean {
  if (step.kind === 'assign') return step.overwrites;
  return step.kind !== 'compute' && step.kind !== 'pin' && step.kind !== 'block';
}

/** For each node, the last step that needs its local, or -1. A value from before a loop lasts all through it. */
function findLastUses(
  steps: readonly Step[],
  evaluatedAt: Int32Array,
  parameters: readonly Node[],
  nodeCount: number,
): Int32Array {
  const ends = new Int32Array(steps.length);
  const open: number[] = [];
  steps.forEach((step, position) => {
    if (isOpener(step)) open.push(position);
    else if (step.kind === 'end') ends[open.pop() ?? 0] = position;
  });

  const firstWrites = new Int32Array(nodeCount).fill(steps.length);
  for (const { id } of parameters) firstWrites[id] = -1;
  const lastUses = new Int32Array(nodeCount).fill(-1);
  const loops: number[] = [];
  const use = ({ id }: Node, position: number): void => {
    for (let depth = loops.length - 1; depth >= 0 && loops[depth] > firstWrites[id]; depth--)
      position = ends[loops[depth]];
    lastUses[id] = Math.max(lastUses[id], position);
  };
  steps.forEach((step, position) => {
    if (step.kind === 'loop') loops.push(position);
    else if (loops.length > 0 && ends[loops[loops.length - 1]] === position) loops.pop();
    for (const arg of step.args) if (!isImmediate(arg)) use(arg, evaluatedAt[position]);
    if (step.kind === 'compute' || step.kind === 'assign') {
      firstWrites[step.node.id] = Math.min(firstWrites[step.node.id], position);
      if (step.kind === 'assign') use(step.node, position + 1);
    }
  });
  return lastUses;
}
