// Finds the handler of an instruction, and checks what it gives against the instruction's result type.
import { invalid, unsupported } from '../refusal.ts';
import type { Handler, Operand, Site } from '../site.ts';
import { expectData, irType } from '../types.ts';
import { ARITHMETIC } from './arithmetic.ts';
import { BITS } from './bits.ts';
import { CALLS } from './calls.ts';
import { COMPARISONS } from './comparisons.ts';
import { COMPOSITES } from './composites.ts';
import { CONVERSIONS } from './conversions.ts';
import { ENQUEUE } from './enqueue.ts';
import { GROUPS } from './groups.ts';
import { IMAGES } from './images.ts';
import { MEMORY } from './memory.ts';
import { PIPES } from './pipes.ts';
import { SYNCHRONIZATION } from './synchronization.ts';

const HINTS = ['Nop', 'SelectionMerge', 'LifetimeStart', 'LifetimeStop', 'AssumeTrueKHR'];

const WITHOUT_RESULT = new Set([
  ...HINTS,
  ...`Store CopyMemory CopyMemorySized ImageWrite ControlBarrier MemoryBarrier AtomicStore AtomicFlagClear
      GroupWaitEvents CommitReadPipe CommitWritePipe GroupCommitReadPipe GroupCommitWritePipe
      RetainEvent ReleaseEvent SetUserEventStatus CaptureEventProfilingInfo`.split(/\s+/),
]);

const HANDLERS = new Map<string, Handler>([
  ...HINTS.map((name) => [name, () => undefined] as const),
  ...[
    ARITHMETIC,
    BITS,
    CALLS,
    COMPARISONS,
    COMPOSITES,
    CONVERSIONS,
    ENQUEUE,
    GROUPS,
    IMAGES,
    MEMORY,
    PIPES,
    SYNCHRONIZATION,
  ].flatMap((handlers) => Object.entries(handlers)),
]);

export function hasResult(name: string): boolean {
  return HANDLERS.has(name) && !WITHOUT_RESULT.has(name);
}

export function translateInstruction(name: string, site: Site): Operand | undefined {
  const handler = HANDLERS.get(name) ?? unsupported('this instruction');
  const given = handler(site);
  const { type } = site;
  if (type.kind === 'void') return undefined;
  const result = given && ('kind' in given ? { type, value: given } : { ...given, type });
  return result?.value.type === irType(expectData(type))
    ? result
    : invalid('the result type does not suit the operands');
}
