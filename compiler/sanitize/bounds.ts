// Checks that each access lies within its object and its member, and that the object allows it.
import { accessedType, splitAddress } from '../ir/accesses.ts';
import { boolean, int32 } from '../ir/constants.ts';
import { I32, byteSize } from '../ir/types.ts';
import { type Checked, type Subject, beforeEach, callChecker, isChecked, writes } from './support.ts';
import type { Shadows } from './trace.ts';

export function checkBounds(subject: Subject, shadows: Shadows): void {
  beforeEach(subject, (access, builder) => {
    const shadow = shadows.get(access);
    if (!shadow || !isChecked(access) || isEvidentlyInside(access)) return;
    const [address] = access.operands;
    const args = [
      subject.sites.here(builder),
      shadow,
      address,
      int32(byteSize(accessedType(access))),
      boolean(writes(access)),
    ];
    // The access takes its address from the check, so that nothing can move it ahead of that.
    access.operands[0] = callChecker(builder, 'guard', args, I32);
  });
}

/** The optimiser would fold these checks, but the members of structs and initialisers make very many of them. */
function isEvidentlyInside(access: Checked): boolean {
  const { base, offset } = splitAddress(access.operands[0]);
  return base.kind === 'slot' && offset >= 0 && offset + byteSize(accessedType(access)) <= base.size;
}
