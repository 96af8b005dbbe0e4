// Chooses how wide the lanes of each mask are held.
//
// A comparison gives lanes as wide as its operands, and a selection needs them as wide as its data. The masks between
// them (logic, shuffles, block parameters) are free. Those that feed one another form a web with one width, for which
// the comparisons and users around it vote, those in inner loops most.
import type { Loops } from '../../ir/flow/loops.ts';
import { type Block, type Instruction, type Value, isInstruction } from '../../ir/nodes.ts';
import { CALL_MASK_BITS, isMask } from './parts.ts';

interface Web {
  mergedInto: Web | undefined;
  /** By lane width. */
  readonly votes: Map<number, number>;
}

const LOOP_WEIGHT = 8;

/** The width in which an instruction needs the masks among its operands, if it gives no mask itself and cares. */
function neededBits(user: Instruction): number | undefined {
  if (user.kind === 'call') return CALL_MASK_BITS;
  return user.kind === 'select' || user.kind === 'convert' ? user.type.bits : undefined;
}

function givenBits(mask: Value): number | undefined {
  if (mask.kind === 'constant') return undefined;
  return mask.kind === 'compare' ? mask.operands[0].type.bits : CALL_MASK_BITS;
}

function representative(web: Web): Web {
  while (web.mergedInto) web = web.mergedInto = web.mergedInto.mergedInto ?? web.mergedInto;
  return web;
}

function vote({ votes }: Web, bits: number | undefined, weight: number): void {
  if (bits) votes.set(bits, (votes.get(bits) ?? 0) + weight);
}

function merge(left: Web, right: Web): void {
  if (left === right) return;
  right.mergedInto = left;
  for (const [bits, weight] of right.votes) vote(left, bits, weight);
}

/** Of widths with equal votes the narrowest wins: it has the fewest parts. */
function winner({ votes }: Web): number {
  const ranked = [...votes].sort((left, right) => right[1] - left[1] || left[0] - right[0]);
  return ranked.length > 0 ? ranked[0][0] : CALL_MASK_BITS;
}

/** `blocks` are in reverse postorder. Masks whose width is not free have no entry in the result. */
export function chooseMaskWidths(blocks: readonly Block[], loops: Loops): Map<Value, number> {
  const webs = new Map<Value, Web>();
  const addIfFree = (value: Value): void => {
    if (!isMask(value.type) || (isInstruction(value) && (value.kind === 'compare' || value.kind === 'call'))) return;
    webs.set(value, { mergedInto: undefined, votes: new Map() });
  };
  const webOf = (value: Value): Web | undefined => {
    const web = webs.get(value);
    return web && representative(web);
  };
  const connect = (source: Value, user: Value, weight: number): void => {
    if (!isMask(source.type)) return;
    const [from, to] = [webOf(source), webOf(user)];
    if (from && to) merge(from, to);
    else if (to) vote(to, givenBits(source), weight);
    else if (from && isInstruction(user)) vote(from, neededBits(user), weight);
  };

  for (const block of blocks.slice(1)) block.parameters.forEach(addIfFree);
  for (const block of blocks) {
    const weight = LOOP_WEIGHT ** Math.min(loops.depth(block), 8);
    for (const instruction of block.instructions) {
      addIfFree(instruction);
      for (const operand of instruction.operands) connect(operand, instruction, weight);
    }
    for (const { target, args } of block.terminator.edges) {
      args.forEach((arg, index) => connect(arg, target.parameters[index], weight));
    }
  }
  return new Map([...webs].map(([mask, web]) => [mask, winner(representative(web))]));
}
