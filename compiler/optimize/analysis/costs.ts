// Rough measures of code, in units of one simple operation on 128 bits.
import type { Block, Instruction } from '../../ir/nodes.ts';

/** What is slower than a simple operation, by its opcode or else its kind. */
const TIMES: Partial<Record<string, number>> = {
  fdiv: 5,
  // Overrated, so that it is never run in vain: under a test it is often the rare case, as when a ray hits.
  sqrt: 15,
  smulhi: 4,
  umulhi: 4,
  sdiv: 12,
  udiv: 12,
  srem: 12,
  urem: 12,
  call: 40,
  map: 40,
};

/** How much code an instruction makes. */
export function sizeOf({ kind, type }: Instruction): number {
  if (kind === 'bitcast' || kind === 'slot' || kind === 'query' || kind === 'base' || kind === 'address') return 0;
  return Math.max(1, Math.ceil((type.bits * type.lanes) / 128));
}

export function sizeOfBlocks(blocks: Iterable<Block>): number {
  let size = 0;
  for (const block of blocks) {
    for (const instruction of block.instructions) size += sizeOf(instruction);
    if (block.terminator.kind === 'branch') size++;
  }
  return size;
}

function slowness(instruction: Instruction): number {
  return TIMES['op' in instruction ? instruction.op : instruction.kind] ?? 1;
}

/** How long an instruction takes. */
export function timeOf(instruction: Instruction): number {
  return sizeOf(instruction) * slowness(instruction);
}

export function isCostly(instruction: Instruction): boolean {
  return slowness(instruction) > 1;
}
