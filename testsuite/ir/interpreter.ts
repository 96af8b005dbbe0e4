// Runs IR for one work-item, as the reference for what a pass must keep and for what generated code must do.
// interpreter/launch.ts runs whole kernels with the same machinery.
import type { Constant, IrModule } from '../../compiler/ir/nodes.ts';
import { BASES, type QueryName } from '../../compiler/ir/opcodes.ts';
import { printConstant } from '../../compiler/ir/text/literals.ts';
import type { WorkItem } from './interpreter/actions.ts';
import { collect } from './interpreter/collectives.ts';
import { Coroutines } from './interpreter/coroutines.ts';
import { constantOf, lanesOf } from './interpreter/lanes.ts';
import { Memory } from './interpreter/memory.ts';
import { initializeVariables } from './interpreter/variables.ts';

export { initialByte } from './interpreter/memory.ts';

const VARIABLES = 0x2000_0000;
const SLOTS = 0x4000_0000;
const VARIABLE_SPACING = 0x1_0000;
const MAX_BLOCKS = 200_000;

/** One consistent work-item, the same in each dimension. Other queries, `local_id` among them, give 3. */
const ANSWERS: Partial<Record<QueryName, number>> = {
  global_id: 40,
  group_id: 2,
  global_offset: 5,
  global_size: 64,
  local_size: 16,
  enqueued_local_size: 16,
  num_groups: 4,
};

interface Outcome {
  readonly result: string | undefined;
  readonly written: Record<number, number>;
}

/** The result, and the bytes written outside private memory. */
export function interpret(module: IrModule, name: string, args: readonly Constant[]): Outcome {
  const machine = new Machine(module);
  const result = machine.call(name, args);
  const visible = [...machine.bytes].filter(([address]) => address < VARIABLES || address >= 2 * SLOTS);
  return { result: result && printConstant(result), written: Object.fromEntries(visible) };
}

/** By name alone, so that adding or dropping a variable moves no other. */
function addressOf(symbol: string): number {
  const hash = [...symbol].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 8191, 0);
  return VARIABLES + hash * VARIABLE_SPACING;
}

/** A work-item with nobody to wait for. It is a sub-group by itself. */
export class Machine {
  private readonly module: IrModule;
  private readonly item: WorkItem;

  constructor(module: IrModule, bases: readonly number[] = []) {
    this.module = module;
    this.item = {
      memory: new Memory(),
      query: (name) => ANSWERS[name] ?? 3,
      base: (name) => bases[BASES.indexOf(name)],
      addressOf,
      stack: SLOTS,
      fuel: MAX_BLOCKS,
    };
    initializeVariables(module.variables.values(), this.item);
  }

  /** Those that were written, by address. */
  get bytes(): Map<number, number> {
    return this.item.memory.written();
  }

  call(name: string, args: readonly Constant[]): Constant | undefined {
    const coroutine = new Coroutines(this.module).call(name, args.flatMap(lanesOf), this.item);
    let next = coroutine.next();
    while (!next.done) {
      if (next.value.kind === 'turn') throw new Error('the function does not end');
      const pause = next.value;
      next = coroutine.next(
        pause.kind === 'collective' && pause.instruction ? collect(pause.instruction, [pause.lanes], 0, 1) : [],
      );
    }
    const type = this.module.functions.get(name)?.result;
    return type?.lanes ? constantOf(type, next.value) : undefined;
  }

  store(address: number, value: Constant): void {
    const { bits } = value.type;
    lanesOf(value).forEach((lane, index) => this.item.memory.store(address + (index * bits) / 8, bits, lane));
  }
}
