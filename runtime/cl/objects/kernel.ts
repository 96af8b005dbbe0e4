// A kernel object is a kernel's code with its arguments so far. A launch takes a snapshot of them, which later
// launches share until an argument changes.
import { fail } from '../error.ts';
import type { KernelCode } from '../../program/executable.ts';
import type { Context } from './context.ts';
import { Handle } from './handle.ts';
import type { Program } from './program.ts';

interface Snapshot {
  readonly block: Uint32Array;
  /** The kernel, and the objects among its arguments. */
  readonly objects: readonly Handle[];
}

export class Kernel extends Handle {
  static readonly noun = 'a kernel';
  static readonly error = 'CL_INVALID_KERNEL';
  readonly kind = 'kernel';
  readonly context: Context;
  readonly program: Program;
  readonly code: KernelCode;
  /** The launch block, into which arguments are written. */
  readonly block: Uint32Array;
  readonly view: DataView;
  /** For each parameter: its object, null if its argument is no object, and nothing while it has none. */
  readonly #bound: (Handle | null | undefined)[];
  #snapshot?: Snapshot;

  constructor(program: Program, code: KernelCode, original?: Kernel) {
    super();
    this.context = program.context;
    this.program = program.hold();
    this.code = code;
    this.block = original?.block.slice() ?? code.createBlock();
    this.view = new DataView(this.block.buffer);
    this.#bound = original ? [...original.#bound] : code.offsets.map(() => undefined);
    program.kernelCount++;
  }

  /** How messages name an argument. */
  nameOf(index: number): string {
    const { name, parameters } = this.code.manifest;
    return `argument ${index} of ${name} (${parameters[index].typeName} ${parameters[index].name})`;
  }

  /** Records that an argument's bytes were written. A kernel does not retain its objects; a launch holds them. */
  bind(index: number, object: Handle | null | undefined): void {
    this.#bound[index] = object;
    this.#snapshot = undefined;
  }

  snapshot(): Snapshot {
    const bound = this.#bound;
    for (let index = 0; index < bound.length; index++) {
      const object = bound[index];
      if (object === undefined) fail('CL_INVALID_KERNEL_ARGS', `${this.nameOf(index)} has not been set`);
      if (object?.isDestroyed)
        fail('CL_INVALID_MEM_OBJECT', `${this.nameOf(index)} has been released since it was set`);
    }
    this.code.checkLocalBytes(this.block);
    return (this.#snapshot ??= {
      block: this.block.slice(),
      objects: [this, ...bound.filter((object) => object instanceof Handle)],
    });
  }

  protected override destroy(): void {
    this.program.kernelCount--;
    this.program.drop();
  }
}
