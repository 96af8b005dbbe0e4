// Gives everything that lives in memory its place: program-scope data, local variables and frames.
import { LAUNCH, alignUp } from '../../../runtime/format/launch.ts';
import type { DataManifest } from '../../../runtime/format/manifest.ts';
import { Builder } from '../../ir/builder.ts';
import { calleesFirst, calleesOf } from '../../ir/calls.ts';
import type { IrFunction, IrVariable, Value } from '../../ir/nodes.ts';
import { I32 } from '../../ir/types.ts';
import { replaceUses } from '../../ir/uses.ts';

/** Places things one after another. */
export class Extent {
  size: number;
  alignment = 1;

  constructor(start = 0) {
    this.size = start;
  }

  place(size: number, alignment: number): number {
    const offset = alignUp(this.size, alignment);
    this.size = offset + size;
    this.alignment = Math.max(this.alignment, alignment);
    return offset;
  }
}

export interface Data {
  readonly manifest: DataManifest;
  readonly initialBytes: Uint8Array;
  readonly offsets: ReadonlyMap<string, number>;
}

/** Variables with initial bytes come first, so that the zeros of the others need not be stored. */
export function layOutData(variables: Iterable<IrVariable>): Data {
  const shared = [...variables].filter(({ space }) => space !== 'local');
  const initialised = shared.filter(({ bytes }) => bytes.length > 0);
  const extent = new Extent();
  const offsets = new Map<string, number>();
  const offsetOf = (name: string): number => offsets.get(name) ?? 0;
  for (const variable of [...initialised, ...shared.filter(({ bytes }) => bytes.length === 0)]) {
    offsets.set(variable.name, extent.place(variable.size, variable.alignment));
  }

  const last = initialised.at(-1);
  const initialBytes = new Uint8Array(last ? offsetOf(last.name) + last.bytes.length : 0);
  const words = new DataView(initialBytes.buffer);
  const relocations: number[] = [];
  for (const variable of initialised) {
    initialBytes.set(variable.bytes, offsetOf(variable.name));
    for (const { offset, symbol } of variable.relocations) {
      const place = offsetOf(variable.name) + offset;
      words.setUint32(place, words.getUint32(place, true) + offsetOf(symbol), true);
      relocations.push(place);
    }
  }
  return { manifest: { size: extent.size, alignment: extent.alignment, relocations }, initialBytes, offsets };
}

/**
 * Replaces each `slot` and `address` with an offset from a base, and gives the end of each function's frame.
 * Without recursion there is no need for a stack pointer: a frame starts where those of its callees end.
 * `last` holds slots that must end their frame.
 */
export function resolveAddresses(
  functions: readonly IrFunction[],
  data: Data,
  last: ReadonlySet<Value>,
): Map<IrFunction, number> {
  const module = { functions: new Map(functions.map((fn) => [fn.name, fn])) };
  const ends = new Map<IrFunction, number>();
  for (const fn of calleesFirst(functions, module)) {
    const frame = new Extent(Math.max(0, ...calleesOf(fn, module).map((callee) => ends.get(callee) ?? 0)));
    const builder = new Builder(fn);
    const entry = fn.blocks[0].instructions.splice(0);
    const places = new Map<Value, Value>();
    const placed = [entry, ...fn.blocks.slice(1).map((block) => block.instructions)].flat();
    for (const instruction of [
      ...placed.filter((each) => !last.has(each)),
      ...placed.filter((each) => last.has(each)),
    ]) {
      if (instruction.kind === 'slot') {
        places.set(
          instruction,
          builder.offset(builder.base('private'), frame.place(instruction.size, instruction.alignment)),
        );
      } else if (instruction.kind === 'address') {
        const start = builder.load(I32, 'constant', builder.offset(builder.base('launch'), LAUNCH.data));
        places.set(instruction, builder.offset(start, data.offsets.get(instruction.symbol) ?? 0));
      }
    }
    fn.blocks[0].instructions = [...fn.blocks[0].instructions, ...entry];
    for (const block of fn.blocks) block.instructions = block.instructions.filter((each) => !places.has(each));
    replaceUses(fn, places);
    ends.set(fn, frame.size);
  }
  return ends;
}
