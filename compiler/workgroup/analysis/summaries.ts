// What a function does, together with all that it calls.
import { LAUNCH } from '../../../runtime/format/launch.ts';
import { calleesOf, functionNamed } from '../../ir/calls.ts';
import { Dominators } from '../../ir/flow/dominators.ts';
import { FlowGraph } from '../../ir/flow/graph.ts';
import { Loops } from '../../ir/flow/loops.ts';
import { type Instruction, type IrFunction, type IrModule, type Value, isInstruction } from '../../ir/nodes.ts';
import { instructionsOf } from '../../ir/uses.ts';
import { splitAddress } from '../../optimize/analysis/places.ts';

export interface Summary {
  readonly writes: boolean;
  /** Whether it writes anything but private memory. */
  readonly writesShared: boolean;
  /** Whether it reads memory that another work-item may be about to change. */
  readonly polls: boolean;
  /** Whether a loop in it may wait for another work-item, which must then not be a lane of the same step. */
  readonly waits: boolean;
  readonly prints: boolean;
  readonly enqueues: boolean;
  /** Whether the work-items of a sub-group must run it in one step. */
  readonly cooperates: boolean;
}

export class Summaries {
  private readonly module: IrModule;
  private readonly known = new Map<IrFunction, Summary>();

  /** `functions` lists callees first. Later changes to their ids and addresses do not outdate what is known here. */
  constructor(functions: readonly IrFunction[], module: IrModule) {
    this.module = module;
    for (const fn of functions) this.of(fn);
  }

  of(fn: IrFunction): Summary {
    let summary = this.known.get(fn);
    if (!summary) {
      const instructions = instructionsOf(fn);
      const polls = instructions.some((instruction) => this.polls(instruction));
      summary = {
        writes: instructions.some((instruction) => this.writes(instruction)),
        writesShared: instructions.some((instruction) => this.writesShared(instruction)),
        polls,
        cooperates: instructions.some(
          (each) => each.kind === 'exchange' || each.kind === 'rendezvous' || this.inCallee(each, 'cooperates'),
        ),
        prints: instructions.some((each) => readsLaunch(each, LAUNCH.printfBuffer) || this.inCallee(each, 'prints')),
        enqueues: instructions.some((each) => readsLaunch(each, LAUNCH.children) || this.inCallee(each, 'enqueues')),
        waits: polls && (calleesOf(fn, this.module).some((callee) => this.of(callee).waits) || this.loopsOnPoll(fn)),
      };
      this.known.set(fn, summary);
    }
    return summary;
  }

  readonly isUniformCall = (name: string): boolean => {
    const callee = functionNamed(this.module, name);
    const { writes, polls } = this.of(callee);
    return callee.elementwise === true || !(writes || polls);
  };

  readonly writes = (instruction: Instruction): boolean =>
    instruction.kind === 'store' || instruction.kind === 'atomic' || this.inCallee(instruction, 'writes');

  readonly writesShared = (instruction: Instruction): boolean =>
    instruction.kind === 'store' || instruction.kind === 'atomic'
      ? instruction.space !== 'private'
      : this.inCallee(instruction, 'writesShared');

  private polls(instruction: Instruction): boolean {
    if (instruction.kind === 'load') return instruction.volatile && instruction.space !== 'private';
    return instruction.kind === 'atomic' || this.inCallee(instruction, 'polls');
  }

  private inCallee(instruction: Instruction, property: keyof Summary): boolean {
    if (instruction.kind !== 'call') return false;
    const callee = functionNamed(this.module, instruction.callee);
    return !callee.elementwise && this.of(callee)[property];
  }

  /** Whether a branch in a loop depends on a poll in a loop. */
  private loopsOnPoll(fn: IrFunction): boolean {
    const graph = new FlowGraph(fn);
    const loops = new Loops(new Dominators(graph));
    const repeated = graph.blocks.filter((block) => loops.of(block));
    const sources = new Map<Value, Value[]>();
    for (const block of repeated) {
      for (const instruction of block.instructions) sources.set(instruction, instruction.operands);
      block.parameters.forEach((parameter, index) => {
        sources.set(
          parameter,
          graph.incoming(block).map(({ edge }) => edge.args[index]),
        );
      });
    }
    const deciding = new Set(repeated.flatMap((block) => block.terminator.operands));
    for (const value of deciding) {
      if (sources.has(value) && isInstruction(value) && this.polls(value)) return true;
      for (const source of sources.get(value) ?? []) deciding.add(source);
    }
    return false;
  }
}

function readsLaunch(instruction: Instruction, field: number): boolean {
  if (instruction.kind !== 'load') return false;
  const { base, offset } = splitAddress(instruction.operands[0]);
  return base.kind === 'base' && base.name === 'launch' && offset === field;
}
