// Says how each kernel was vectorised, and where and why lanes go one at a time.
import { goesByLane } from '../analysis/costs.ts';
import { Accesses } from '../analysis/uniformity/accesses.ts';
import type { Divergence } from '../analysis/uniformity/divergence.ts';
import { type Instruction, operationName } from '../ir/nodes.ts';
import { instructionsOf } from '../ir/uses.ts';
import type { Location } from '../source/location.ts';
import type { KernelPlan } from './plan/kernel.ts';
import type { Plan } from './plan/region.ts';

const FORMS = { whole: ', vectors kept whole', split: ', vectors split into components' } as const;

export function describeKernel({
  signature,
  kernel,
  regions,
  plans,
  observesGroups,
  laneDimension,
}: KernelPlan): string {
  const unit = observesGroups ? 'groups' : 'whole rows';
  const lines = [
    `${place(kernel.at)}kernel ${signature.name} runs in ${unit}, with lanes along dimension ${laneDimension}`,
  ];
  plans.forEach((plan, index) => {
    const region = index === 0 ? 'from the start' : 'after this barrier';
    lines.push(`  ${place(regions[index].at)}${region}: ${describePlan(plan)}`);
    lines.push(...new Set(slowPlaces(plan.versions[0].divergence).map((remark) => `    ${remark}`)));
  });
  return lines.join('\n');
}

function place(at: Location | undefined): string {
  return at ? `${at.file.name}:${at.line}:${at.column}: ` : '';
}

function describePlan({ versions, reason }: Plan): string {
  if (reason) return `1 work-item a step, because ${reason}`;
  const [{ divergence, vectors }, ...rest] = versions;
  const narrower = rest.map((version) => version.divergence.width).join(' and ');
  const uses = divergence.placedBets.size > 0 ? 'edges and remainders' : 'remainders';
  const form = vectors ? FORMS[vectors] : '';
  return `${divergence.width} work-items a step${form}${narrower && `; ${uses} by ${narrower}`}`;
}

function slowPlaces(divergence: Divergence): string[] {
  if (divergence.width === 1) return [];
  const accesses = new Accesses(divergence);
  return instructionsOf(divergence.linear.fn).flatMap((instruction) => {
    const remark = remarkOn(instruction, divergence, accesses);
    return remark ? [`${place(instruction.at)}${remark}`] : [];
  });
}

function remarkOn(instruction: Instruction, { shapeOf }: Divergence, accesses: Accesses): string | undefined {
  if (instruction.kind === 'load' || instruction.kind === 'store') {
    const name = instruction.kind === 'load' ? 'gather' : 'scatter';
    const { kind } = accesses.patternOf(instruction);
    if (kind === 'tested') return `${name} unless a test at run time finds the addresses adjacent`;
    if (kind !== 'lanes') return undefined;
    const shape = shapeOf(instruction.operands[0]);
    if (shape === 'varying') return `${name}: the address is not linear in the work-item's id`;
    if (shape === 'stepped') return `${name}: the distance between neighbouring work-items is known only at run time`;
    return `${name}: neighbouring work-items are ${shape} bytes apart`;
  }
  if (instruction.kind === 'atomic') {
    return accesses.isCombinable(instruction)
      ? undefined
      : 'lane by lane: atomic operations of several lanes may share an address';
  }
  if (shapeOf(instruction) !== 'varying' || !goesByLane(instruction, shapeOf)) return undefined;
  return `lane by lane: wasm SIMD lacks this ${operationName(instruction)}`;
}
