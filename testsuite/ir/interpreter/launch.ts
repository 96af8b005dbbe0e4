// Runs a kernel of a linked module over a range: one group after another, whose work-items take turns.
// It is the plainest reading of OpenCL's execution model, and takes nothing from the passes that it is a check on.
import type { IrModule } from '../../../compiler/ir/nodes.ts';
import type { QueryName } from '../../../compiler/ir/opcodes.ts';
import { LAUNCH, MAX_ALIGNMENT, MAX_GROUP_SIZE, alignUp, subGroupSizeOf } from '../../../runtime/format/launch.ts';
import type { WorkItem } from './actions.ts';
import { collect } from './collectives.ts';
import { type Coroutine, Coroutines, type Pause, type Place } from './coroutines.ts';
import type { Lane } from './lanes.ts';
import { Memory } from './memory.ts';
import { initializeVariables } from './variables.ts';

export interface Range {
  readonly global: readonly number[];
  readonly local: readonly number[];
  readonly offset: readonly number[];
}

/** A buffer, which the launch updates, an `int`, or local memory. */
export type Argument = Uint8Array | number | { readonly localSize: number };

/** A kernel without a race gives the same results under any of them. */
export interface Schedule {
  /** Whether the last group and the last work-item come first. */
  readonly isReversed: boolean;
  /** How many blocks a work-item may enter in one turn. */
  readonly turn: number;
}

export const IN_ORDER: Schedule = { isReversed: false, turn: 1000 };
/** Work-items meet inside each other's critical sections. */
export const INTERLEAVED: Schedule = { isReversed: true, turn: 23 };

/** How many blocks all work-items together may enter. */
const MAX_BLOCKS = 30_000_000;

const LAUNCH_BLOCK = 0x1_0000;
const GLOBAL_AREA = 0x2_0000;
const LOCAL_AREA = 0x2000_0000;
/** Each group has local memory that is new, so that what it reads before writing is noise. */
const LOCAL_BYTES = 0x4_0000;
const PRIVATE_AREA = 0x4000_0000;
const STACK_BYTES = 0x4_0000;

/** The points of a box, with x counting fastest. */
function pointsIn([width, height, depth]: readonly number[]): number[][] {
  return Array.from({ length: width * height * depth }, (_, index) => [
    index % width,
    Math.floor(index / width) % height,
    Math.floor(index / (width * height)),
  ]);
}

function allocator(start: number): (size: number) => number {
  return (size) => (start = alignUp(start, MAX_ALIGNMENT) + size) - size;
}

export function launch(
  module: IrModule,
  kernel: string,
  range: Range,
  args: readonly Argument[],
  schedule = IN_ORDER,
): void {
  const inThree = (sizes: readonly number[], unused: number): number[] => [0, 1, 2].map((at) => sizes[at] ?? unused);
  const [global, whole, offset] = [inThree(range.global, 1), inThree(range.local, 1), inThree(range.offset, 0)];
  const groups = global.map((size, axis) => Math.ceil(size / whole[axis]));
  const memory = new Memory();
  const describe = (field: number, ...words: number[]): void =>
    memory.write(LAUNCH_BLOCK + field, new Uint8Array(Uint32Array.from(words).buffer));
  describe(LAUNCH.workDimensions, range.global.length);
  describe(LAUNCH.globalSize, ...global);
  describe(LAUNCH.globalOffset, ...offset);
  describe(LAUNCH.localSize, ...whole);
  describe(LAUNCH.groupCount, ...groups);
  describe(LAUNCH.privateBytes, MAX_GROUP_SIZE * STACK_BYTES);
  describe(LAUNCH.localBytes, LOCAL_BYTES);

  const allocate = allocator(GLOBAL_AREA);
  const buffers = new Map(args.flatMap((arg) => (arg instanceof Uint8Array ? [[arg, allocate(arg.length)]] : [])));
  for (const [bytes, address] of buffers) memory.write(address, bytes);
  const variables = [...module.variables.values()];
  const lasting = variables.filter(({ space }) => space !== 'local');
  const addresses = new Map(lasting.map(({ name, size }) => [name, allocate(size)]));
  const addressOf = (symbol: string): number => addresses.get(symbol) as number;
  initializeVariables(lasting, { memory, addressOf });

  const signature = module.functions.get(kernel)?.kernel;
  const subGroupSize = subGroupSizeOf(signature ?? {});
  const coroutines = new Coroutines(module, signature?.lockStep);
  const scheduler = new Scheduler(schedule);
  for (const [number, group] of scheduler.inOrder([...pointsIn(groups).entries()])) {
    const bases = { launch: LAUNCH_BLOCK, private: PRIVATE_AREA, local: LOCAL_AREA + number * LOCAL_BYTES };
    const allocateLocal = allocator(bases.local);
    for (const { name, space, size } of variables) if (space === 'local') addresses.set(name, allocateLocal(size));
    const lanes = args.map((arg) => {
      if (typeof arg === 'number') return arg;
      return arg instanceof Uint8Array ? (buffers.get(arg) as number) : allocateLocal(arg.localSize);
    });
    const size = whole.map((length, axis) => Math.min(length, global[axis] - group[axis] * length));
    const members = pointsIn(size).map((id, linear): Member => {
      const answers: Record<QueryName, readonly number[]> = {
        global_id: id.map((at, axis) => offset[axis] + group[axis] * whole[axis] + at),
        local_id: id,
        group_id: group,
        global_size: global,
        local_size: size,
        enqueued_local_size: whole,
        num_groups: groups,
        global_offset: offset,
        local_linear_id: [linear],
        sub_group_size: [subGroupSize],
        whole_sub_groups: [0],
        lane_id: [0],
        lane_count: [1],
      };
      const item: WorkItem = {
        memory,
        query: (name, dimension) => answers[name][dimension],
        base: (name) => bases[name],
        addressOf,
        stack: PRIVATE_AREA + linear * STACK_BYTES,
        fuel: 0,
      };
      return { item, coroutine: coroutines.call(kernel, lanes, item), state: { kind: 'turn' }, reply: [] };
    });
    scheduler.run(members, subGroupSize);
  }
  for (const [bytes, address] of buffers) bytes.set(memory.read(address, bytes.length));
}

interface Member {
  readonly item: WorkItem;
  readonly coroutine: Coroutine;
  state: Pause | { readonly kind: 'returned' };
  /** What it is resumed with. */
  reply: Lane[];
}

class Scheduler {
  private readonly schedule: Schedule;
  private blocks = 0;

  constructor(schedule: Schedule) {
    this.schedule = schedule;
  }

  inOrder<Item>(items: readonly Item[]): readonly Item[] {
    return this.schedule.isReversed ? items.toReversed() : items;
  }

  run(members: readonly Member[], size: number): void {
    const subGroups = members.flatMap((_, at) => (at % size ? [] : [members.slice(at, at + size)]));
    while (members.some(({ state }) => state.kind !== 'returned')) {
      const ready = members.filter(({ state }) => state.kind === 'turn');
      if (ready.length === 0) throw new Error('work-items wait for each other at different places');
      for (const member of this.inOrder(ready)) this.resume(member);
      for (const subGroup of subGroups) {
        releaseEarliest(subGroup, size);
        release(subGroup, 'rendezvous');
      }
      release(members, 'barrier');
    }
  }

  private resume(member: Member): void {
    member.item.fuel = this.schedule.turn;
    const next = member.coroutine.next(member.reply);
    member.state = next.done ? { kind: 'returned' } : next.value;
    this.blocks += this.schedule.turn - member.item.fuel;
    if (this.blocks > MAX_BLOCKS) throw new Error('the kernel does not end');
  }
}

/** Lets them go on if all have arrived. Nobody waits for a work-item that has returned. */
function release(members: readonly Member[], kind: Pause['kind']): void {
  if (!members.every(({ state }) => state.kind === kind || state.kind === 'returned')) return;
  for (const member of members)
    if (member.state.kind === kind) Object.assign(member, { state: { kind: 'turn' }, reply: [] });
}

function comparePlaces(one: Place, other: Place): number {
  const at = one.findIndex((number, index) => number !== other[index]);
  return at < 0 ? 0 : one[at] - other[at];
}

/** Once no member of a sub-group can run, those at the earliest collective are the active ones. */
function releaseEarliest(members: readonly Member[], size: number): void {
  if (members.some(({ state }) => state.kind === 'turn')) return;
  const pauses = members.map(({ state }) => (state.kind === 'collective' ? state : undefined));
  const [earliest] = pauses
    .filter((pause) => pause !== undefined)
    .sort((one, other) => comparePlaces(one.place, other.place));
  if (!earliest) return;
  const given = pauses.map((pause) =>
    pause && comparePlaces(pause.place, earliest.place) === 0 ? pause.lanes : undefined,
  );
  members.forEach((member, id) => {
    if (!given[id]) return;
    member.state = { kind: 'turn' };
    member.reply = earliest.instruction ? collect(earliest.instruction, given, id, size) : [];
  });
}
