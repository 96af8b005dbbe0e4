// Merges a work-item's accesses to neighbouring bytes, such as the fields of a struct or the channels of a pixel, where
// each alone would go lane by lane. One vector access for each work-item and a transpose then serve them all, or one
// for the whole step if the work-items' bytes adjoin.
import type { Analyses } from '../../analysis/index.ts';
import { changedBy, footprintOf, mayChangeAny, readBy } from '../../analysis/memory/aliasing.ts';
import { Accesses, MAX_GAP } from '../../analysis/uniformity/accesses.ts';
import type { Divergence } from '../../analysis/uniformity/divergence.ts';
import { type Access, accessedType, isAccess, splitAddress } from '../../ir/accesses.ts';
import { Builder } from '../../ir/builder.ts';
import type { Block, Instruction, IrFunction, Value } from '../../ir/nodes.ts';
import { type Type, VOID, byteSize, range, withLanes } from '../../ir/types.ts';
import { replaceUses } from '../../ir/uses.ts';

/** Loads merge at the first of them and stores at the last. */
interface Run {
  /** In the order of their offsets. */
  readonly members: readonly Access[];
  readonly site: Access;
  readonly size: number;
}

const MAX_RUN_BYTES = 64;
/** How many instructions an access may move past. */
const MAX_DISTANCE = 1000;

const offsetOf = (access: Access): number => splitAddress(access.operands[0]).offset;
const endOf = (access: Access): number => offsetOf(access) + byteSize(accessedType(access));

/** Changes the function that was analysed, and says whether it did. */
export function combineAccesses(divergence: Divergence): boolean {
  const { fn, analyses } = divergence.linear;
  const accesses = new Accesses(divergence);
  const isScattered = (access: Access): boolean => {
    const pattern = accesses.patternOf(access);
    return pattern.kind === 'lanes' || (pattern.kind === 'span' && pattern.stride > byteSize(accessedType(access)));
  };
  analyses.tracePointersNow();
  const replacements = new Map<Value, Value>();
  let changed = false;
  for (const block of fn.blocks) {
    // Loads move up and stores down, so neither comes to pass the other.
    for (const kind of ['load', 'store']) {
      const candidates = block.instructions
        .filter(isAccess)
        .filter((access) => access.kind === kind && !access.volatile && isScattered(access));
      for (const neighbours of byBase(candidates)) {
        const shape = divergence.shapeOf(neighbours[0].operands[0]);
        const stride = typeof shape === 'bigint' ? Math.abs(Number(shape)) : Infinity;
        const runs = findRuns(neighbours, stride, accesses.mayOverreach(neighbours[0]));
        for (const run of runs.filter((each) => canMove(each, block, analyses))) {
          merge(run, fn, block, replacements);
          changed = true;
        }
      }
    }
  }
  replaceUses(fn, replacements);
  return changed;
}

function byBase(accesses: readonly Access[]): Access[][] {
  const groups = new Map<string, Access[]>();
  for (const access of accesses) {
    const key = `${splitAddress(access.operands[0]).base.id} ${access.space} ${accessedType(access).bits}`;
    const neighbours = groups.get(key);
    if (neighbours) neighbours.push(access);
    else groups.set(key, [access]);
  }
  return [...groups.values()].filter((neighbours) => neighbours.length > 1);
}

/** `neighbours` is in the order of the block, and neighbouring work-items are `stride` bytes apart. */
function findRuns(neighbours: readonly Access[], stride: number, mayOverreach: boolean): Run[] {
  const isLoad = neighbours[0].kind === 'load';
  const element = accessedType(neighbours[0]).bits / 8;
  const lists: Access[][] = [];
  for (const access of neighbours.toSorted((left, right) => offsetOf(left) - offsetOf(right))) {
    const list = lists.at(-1);
    const gap = list ? offsetOf(access) - endOf(list[list.length - 1]) : -1;
    const adjoins = gap === 0 || (isLoad && gap > 0 && gap <= MAX_GAP && gap % element === 0);
    if (list && adjoins && endOf(access) - offsetOf(list[0]) <= Math.min(stride, MAX_RUN_BYTES)) list.push(access);
    else lists.push([access]);
  }
  return lists
    .filter((members) => members.length > 1)
    .map((members) => {
      const inOrder = neighbours.filter((access) => members.includes(access));
      const size = endOf(members[members.length - 1]) - offsetOf(members[0]);
      const fillsStride = isLoad && mayOverreach && stride - size <= MAX_GAP && stride % element === 0;
      return { members, site: inOrder[isLoad ? 0 : inOrder.length - 1], size: fillsStride ? stride : size };
    });
}

function canMove({ members, site }: Run, { instructions }: Block, analyses: Analyses): boolean {
  const target = instructions.indexOf(site);
  return members.every((member) => {
    const source = instructions.indexOf(member);
    if (Math.abs(source - target) > MAX_DISTANCE) return false;
    const footprint = footprintOf(member, analyses);
    const conflicts = (passed: Instruction): boolean =>
      mayChangeAny(changedBy(passed, analyses), [footprint]) ||
      (member.kind === 'store' && mayChangeAny([footprint], readBy(passed, analyses)));
    return !instructions.slice(Math.min(source, target) + 1, Math.max(source, target)).some(conflicts);
  });
}

function merge({ members, site, size }: Run, fn: IrFunction, block: Block, replacements: Map<Value, Value>): void {
  const builder = new Builder(fn);
  const like = (type: Type): Type => withLanes(accessedType(site), type.lanes);
  const element = accessedType(site).bits / 8;
  const start = offsetOf(members[0]);
  builder.block = block;
  builder.at = site.at;
  for (const instruction of block.instructions.splice(0)) {
    if (!members.some((member) => member === instruction)) block.instructions.push(instruction);
    if (instruction !== site) continue;
    const address = builder.offset(splitAddress(site.operands[0]).base, start);
    if (site.kind === 'store') {
      const values = members.map(({ operands: [, value] }) => builder.bitcast(value, like(value.type)));
      builder.append(site, VOID, [address, builder.join(values)]);
      continue;
    }
    const whole = builder.append(site, withLanes(site.type, size / element), [address]);
    for (const member of members) {
      const picks = range(member.type.lanes).map((lane) => (offsetOf(member) - start) / element + lane);
      replacements.set(member, builder.bitcast(builder.shuffle([whole], picks), member.type));
    }
  }
}
