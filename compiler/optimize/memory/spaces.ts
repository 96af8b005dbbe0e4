// Writes into each access what is known of the memory that it touches. There it outlasts the cutting and widening of the
// kernel, after which addresses can no longer be traced.
import { hasEffect } from '../../analysis/effects.ts';
import type { Analyses } from '../../analysis/index.ts';
import { writtenBy } from '../../analysis/memory/aliasing.ts';
import { type MemoryObject, type Pointee, mayShareObject } from '../../analysis/memory/pointers.ts';
import { isAddressing } from '../../ir/accesses.ts';
import type { Addressing, Instruction } from '../../ir/nodes.ts';
import type { Space } from '../../ir/opcodes.ts';
import { instructionsOf } from '../../ir/uses.ts';

/** Gives each access the most telling space that it is known to touch. */
export function inferSpaces(analyses: Analyses): boolean {
  const { fn, pointers } = analyses;
  const written = instructionsOf(fn).flatMap((instruction) => writtenBy(instruction, analyses));
  const writtenPointees = [
    ...new Set(written.flatMap(({ space, pointee }) => (space === 'local' || space === 'private' ? [] : pointee))),
  ];
  /** All work-items run the same kernel, so a `restrict` argument that it never writes through is as good as constant. */
  const isUnchanging = (object: MemoryObject): boolean =>
    object.space === 'constant' ||
    (object.root.kind === 'parameter' &&
      object.space === 'global' &&
      object.isExclusive &&
      !writtenPointees.some((pointee) => mayShareObject(pointee, { objects: [object], isOpen: false })));
  const unchanging = new Set(pointers.objects.filter(isUnchanging));
  /** What a kernel has no root for is global. */
  const openSpaces: Space[] = fn.kernel
    ? ['global', ...pointers.objects.flatMap(({ space, escapes }) => (escapes && space !== 'constant' ? space : []))]
    : ['generic'];

  return annotate(analyses, (access, { objects, isOpen }) => {
    if (!isOpen && !hasEffect(access) && objects.every((object) => unchanging.has(object)))
      return { space: 'constant' };
    const [space, ...others] = new Set([...objects.map((object) => object.space), ...(isOpen ? openSpaces : [])]);
    return access.space === 'generic' && others.length === 0 && space !== 'constant' ? { space } : {};
  });
}

/** Each object of a kernel that nothing else can reach is a class of its own, and all other memory is class 0. */
export function assignAliasClasses(analyses: Analyses): boolean {
  const apart = analyses.fn.kernel
    ? analyses.pointers.objects.filter(({ isExclusive, escapes }) => isExclusive && !escapes)
    : [];
  if (apart.length === 0) return false;
  const classes = new Map(apart.map((object, index) => [object, index + 1]));
  return annotate(analyses, (_, { objects, isOpen }) => {
    const [aliasClass, ...others] = new Set([
      ...objects.map((object) => classes.get(object) ?? 0),
      ...(isOpen ? [0] : []),
    ]);
    return others.length === 0 ? { aliasClass } : {};
  });
}

/** Changes the accesses in place, so that their uses need no rewriting. */
function annotate(
  { fn, pointers }: Analyses,
  learn: (access: Instruction & Addressing, pointee: Pointee) => Partial<Addressing>,
): boolean {
  let changed = false;
  for (const access of instructionsOf(fn)) {
    if (!isAddressing(access)) continue;
    const { space = access.space, aliasClass = access.aliasClass } = learn(
      access,
      pointers.pointeeOf(access.operands[0]),
    );
    if (space === access.space && aliasClass === access.aliasClass) continue;
    Object.assign(access, { space, aliasClass });
    changed = true;
  }
  return changed;
}
