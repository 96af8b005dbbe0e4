// What each address points into. Addresses are plain integers, so one is followed from where it is made, through sums
// and choices. Anything else done to it, and any difference that might be of two addresses, loses the trail.
import type { Parameter as KernelParameter } from '../../../runtime/format/manifest.ts';
import { FlowGraph } from '../../ir/flow/graph.ts';
import { type Instruction, type IrFunction, type IrModule, type Value, parametersOf } from '../../ir/nodes.ts';
import { SPACES, type Space } from '../../ir/opcodes.ts';
import { I32 } from '../../ir/types.ts';

export interface Origin {
  readonly space: Space;
  /** Where the object's address is made. Without it, the origin is any object of the space. */
  readonly root?: Value;
  /** Whether no address with another root reaches the object. */
  readonly isExclusive?: boolean;
}

/** A value that is not listed is a number, or an address of which nothing is known. */
export type Origins = ReadonlyMap<Value, Origin>;

const ANY_IN = Object.fromEntries(SPACES.map((space) => [space, { space }])) as Record<Space, Origin>;

export function findOrigins(fn: IrFunction, module: IrModule): Origins {
  const graph = new FlowGraph(fn);
  const origins = new Map<Value, Origin>();
  const variables = new Map<string, Origin>();
  fn.kernel?.parameters.forEach((parameter, index) => {
    const root = parametersOf(fn)[index];
    const origin = ofArgument(parameter);
    if (origin) origins.set(root, { ...origin, root });
  });

  const ofVariable = (root: Value, symbol: string): Origin => {
    const space = module.variables.get(symbol)?.space ?? 'generic';
    const origin = variables.get(symbol) ?? { space, root, isExclusive: true };
    variables.set(symbol, origin);
    return origin;
  };
  let changed = true;
  const update = (value: Value, origin: Origin | undefined): void => {
    if (!origin || origin === origins.get(value)) return;
    origins.set(value, origin);
    changed = true;
  };
  // The first round trusts that loops keep an address in its object, and the later ones check.
  for (let round = 0; changed || round === 1; round++) {
    changed = false;
    for (const block of graph.blocks) {
      const edges = graph.incoming(block).filter(({ from }) => round || graph.position(from) < graph.position(block));
      block.parameters.forEach((parameter, index) => {
        if (parameter.type !== I32 || edges.length === 0) return;
        update(parameter, edges.map(({ edge }) => origins.get(edge.args[index])).reduce(either));
      });
      for (const instruction of block.instructions) {
        if (instruction.kind === 'address') update(instruction, ofVariable(instruction, instruction.symbol));
        else if (instruction.type === I32) update(instruction, ofResult(instruction, origins));
      }
    }
  }
  return origins;
}

function ofArgument(parameter: KernelParameter): Origin | undefined {
  switch (parameter.kind) {
    case 'global':
    case 'constant':
      return { space: parameter.kind, isExclusive: parameter.qualifiers.includes('restrict') };
    case 'local':
      return { space: 'local', isExclusive: true };
    case 'image':
      return { space: 'constant' };
    case 'value':
      return parameter.type.kind === 'number' ? undefined : { space: 'constant' };
    case 'pipe':
      return { space: 'global' };
    case 'queue':
    case 'sampler':
      return undefined;
  }
}

function either(left: Origin | undefined, right: Origin | undefined): Origin | undefined {
  if (left === right) return left;
  return ANY_IN[left && left.space === right?.space ? left.space : 'generic'];
}

function ofResult(instruction: Instruction, origins: Origins): Origin | undefined {
  if (instruction.kind === 'slot') {
    return origins.get(instruction) ?? { space: 'private', root: instruction, isExclusive: true };
  }
  if (instruction.kind === 'base') return instruction.name === 'launch' ? ANY_IN.constant : undefined;
  const [first, second, third] = instruction.operands;
  if (instruction.kind === 'select') return either(origins.get(second), origins.get(third));
  if (instruction.kind !== 'binary') return undefined;
  if (instruction.op === 'sub') return isScaled(second) ? origins.get(first) : ANY_IN.generic;
  if (instruction.op !== 'add') return undefined;
  return origins.has(first) && origins.has(second) ? ANY_IN.generic : (origins.get(first) ?? origins.get(second));
}

function isScaled(value: Value): boolean {
  return value.kind === 'binary' && (value.op === 'shl' || value.op === 'mul');
}
