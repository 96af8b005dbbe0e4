// The analysed versions of functions that stay calls, and what calling them costs.
import { LANE_MOVE } from '../../analysis/costs.ts';
import { isRare } from '../../analysis/rarity.ts';
import type { Divergence } from '../../analysis/uniformity/divergence.ts';
import { type Shape, UNIFORM } from '../../analysis/uniformity/shapes.ts';
import { functionNamed } from '../../ir/calls.ts';
import type { Instruction, IrFunction } from '../../ir/nodes.ts';
import type { PassRunner } from '../../optimize/runner.ts';
import { Forms, NATURAL_WIDTH } from '../forms/index.ts';
import { leastWidthOf } from '../prepare/sub-groups.ts';
import type { Estimate } from './estimate.ts';
import { type Version, Versions } from './versions.ts';

/** Steps of all widths call in chunks of this one, and so share the code of their callees. */
const CALL_WIDTH = NATURAL_WIDTH;
export const CALL_COST = 12;

/** What it gives for a callee depends on that callee and on the question alone, so kernels may share one. */
export class Callees {
  readonly runner: PassRunner;
  private readonly byShapes = new Map<string, Versions>();
  private readonly versions = new Map<string, Version>();

  constructor(runner: PassRunner) {
    this.runner = runner;
  }

  of(call: Instruction): IrFunction {
    if (call.kind !== 'call' && call.kind !== 'map') throw new Error(`a ${call.kind} has no callee`);
    return functionNamed(this.runner.analyses.module, call.callee);
  }

  /** How many lanes one call serves. A fused function always takes a whole `v128`, as its instruction does. */
  chunkWidth(callee: IrFunction, lanes: number): number {
    if (callee.fused) return 128 / callee.result.bits;
    if (callee.serial) return 1;
    if (callee.elementwise && lanes > 1) return CALL_WIDTH;
    return Math.min(lanes, leastWidthOf(this.runner.analyses.of(callee)) ?? CALL_WIDTH);
  }

  version(callee: IrFunction, width: number, shapes: readonly Shape[]): Version {
    const parameters = width === 1 ? [] : shapes;
    const key = `${callee.name} ${width} ${parameters.join()}`;
    let version = this.versions.get(key);
    if (!version) {
      const shaped = `${callee.name} ${parameters.join()}`;
      const versions =
        this.byShapes.get(shaped) ??
        new Versions(new Forms(callee, this.runner), () => ({ parameters }), this.estimate);
      this.byShapes.set(shaped, versions);
      version = versions.at(width);
      this.versions.set(key, version);
    }
    return version;
  }

  readonly estimate = (call: Instruction, divergence: Divergence): Estimate => {
    const callee = this.of(call);
    if (!callee.fused && !isRare(callee)) return this.estimateBody(call, divergence);
    const lanes = lanesOf(call, divergence);
    const chunks = Math.ceil(lanes / this.chunkWidth(callee, lanes));
    // A scalar has to be put into vectors, and taken out again.
    if (callee.fused) return { time: lanes === 1 ? 4 * LANE_MOVE : chunks, size: chunks };
    return { time: chunks, size: chunks * CALL_COST };
  };

  /** What a call costs if the callee's body runs, and the version of that. */
  estimateBody(call: Instruction, divergence: Divergence): Estimate & { readonly body: Version } {
    const callee = this.of(call);
    const lanes = lanesOf(call, divergence);
    const shapes = call.operands.map((operand) => (callee.elementwise ? 'varying' : divergence.shapeOf(operand)));
    // An elementwise function is mostly widened in place, where all its lanes hide each other's latency.
    if (callee.elementwise && callee.inline !== 'never') {
      const body = this.version(callee, lanes, shapes);
      return { time: body.time, size: body.size, body };
    }
    const chunkWidth = this.chunkWidth(callee, lanes);
    const chunks = Math.ceil(lanes / chunkWidth);
    const body = this.version(callee, Math.min(lanes, chunkWidth), shapes);
    return { time: chunks * (body.time + CALL_COST), size: chunks * CALL_COST, body };
  }
}

function lanesOf(call: Instruction, { shapeOf, width }: Divergence): number {
  return (shapeOf(call) === UNIFORM ? 1 : width) * (call.kind === 'map' ? call.type.lanes : 1);
}
