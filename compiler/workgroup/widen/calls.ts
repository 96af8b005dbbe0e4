// Widens calls. A callee gets a variant for each combination of argument shapes that it meets, at most `CALL_WIDTH`
// wide, so that steps of all widths share it. A `map` is a call whose lanes are the components of vectors, and an
// elementwise callee of modest size is widened in place.
import { Builder, newFunction } from '../../ir/builder.ts';
import { integer, patternOf, zero } from '../../ir/constants.ts';
import { type Instruction, type IrFunction, type IrModule, type Value, parametersOf } from '../../ir/nodes.ts';
import { I1, type Type, VOID, scalarOf } from '../../ir/types.ts';
import type { Divergence } from '../analysis/divergence.ts';
import { type Shape, UNIFORM } from '../analysis/shapes.ts';
import type { Summaries } from '../analysis/summaries.ts';
import { functionNamed } from '../call-graph.ts';
import type { Estimate } from '../plan/estimate.ts';
import { Forms, type Version } from '../plan/forms.ts';
import { type Surroundings, widenBody } from './flow.ts';
import { Lanes, NOTHING, type Wide, fromParts, range, uniform, varying } from './lanes.ts';

const CALL_WIDTH = 4;
const CALL_COST = 12;
/** How much code one widened function may gain by widening callees in place. */
export const INLINING_BUDGET = 4000;

export class Calls {
  /** The variants that have been asked for. */
  readonly variants = new Map<string, IrFunction>();
  private readonly module: IrModule;
  private readonly summaries: Summaries;
  private readonly forms = new Map<IrFunction, Forms>();
  private readonly versions = new Map<string, Version>();
  private readonly unbuilt: (() => void)[] = [];

  constructor(module: IrModule, summaries: Summaries) {
    this.module = module;
    this.summaries = summaries;
  }

  readonly estimate = (call: Instruction, { shapeOf, width }: Divergence): Estimate => {
    const callee = this.calleeOf(call);
    const items = shapeOf(call) === UNIFORM ? 1 : width;
    const lanes = items * (call.kind === 'map' ? call.type.lanes : 1);
    const calls = Math.ceil(lanes / CALL_WIDTH);
    // What the library keeps out of line is its rare cases.
    if (callee.inline === 'never' && !callee.at) return { time: calls, size: calls * CALL_COST };
    const shapes = call.operands.map((operand) => (call.kind === 'map' ? 'varying' : shapeOf(operand)));
    const { time, size } = this.version(callee, Math.min(lanes, CALL_WIDTH), shapes);
    return callee.elementwise
      ? { time: calls * time, size: calls * size }
      : { time: calls * (time + CALL_COST), size: calls * CALL_COST };
  };

  /** Gives the widener of one function's calls. */
  within(budget: number): Surroundings['call'] {
    const invoke = (lanes: Lanes, callee: IrFunction, args: Wide[], mask: Value | undefined): Wide => {
      if (!callee.elementwise) return this.callInChunks(lanes, callee, args, mask);
      const version =
        callee.inline !== 'never' &&
        lanes.width > 1 &&
        this.version(
          callee,
          lanes.width,
          args.map(({ shape }) => shape),
        );
      if (!version || version.size > Math.max(budget, CALL_COST))
        return this.callInChunks(
          lanes,
          callee,
          args.map((argument) => varying(lanes.vector(argument))),
          undefined,
        );
      budget -= version.size;
      return varying(lanes.vector(widenBody(lanes.builder, version.divergence, args, { call })));
    };
    const call: Surroundings['call'] = (lanes, instruction, args, mask) => {
      const callee = this.calleeOf(instruction);
      const isUniform =
        lanes.width === 1 ||
        (args.every(({ shape }) => shape === UNIFORM) && this.summaries.isUniformCall(callee.name));
      const items = isUniform ? new Lanes(lanes.builder, 1) : lanes;
      const result =
        instruction.kind === 'map'
          ? invoke(
              new Lanes(lanes.builder, items.width * instruction.type.lanes),
              callee,
              args.map((argument) => components(items, argument)),
              undefined,
            )
          : invoke(items, callee, args, isUniform ? undefined : mask);
      return isUniform ? uniform(result.value) : result;
    };
    return call;
  }

  /** Builds the variants that calls have named, and those that they name in turn. */
  finish(): void {
    for (let build = this.unbuilt.shift(); build; build = this.unbuilt.shift()) build();
  }

  private calleeOf(call: Instruction): IrFunction {
    return functionNamed(this.module, 'callee' in call ? call.callee : '');
  }

  private version(callee: IrFunction, width: number, shapes: readonly Shape[]): Version {
    const parameters = width === 1 ? [] : shapes;
    const key = `${callee.name} ${width} ${parameters.join()}`;
    let version = this.versions.get(key);
    if (!version) {
      const forms = this.forms.get(callee) ?? new Forms(callee, this.estimate);
      this.forms.set(callee, forms);
      version = forms.version(width, () => ({ parameters, isUniformCall: this.summaries.isUniformCall }));
      this.versions.set(key, version);
    }
    return version;
  }

  private callInChunks(lanes: Lanes, callee: IrFunction, args: Wide[], mask: Value | undefined): Wide {
    const { builder, width } = lanes;
    const chunk = new Lanes(builder, callee.elementwise && width > 1 ? CALL_WIDTH : Math.min(width, CALL_WIDTH));
    const shapes = args.map(({ shape }) => (width === 1 ? UNIFORM : shape));
    const { name, result } = this.variant(callee, chunk, shapes, mask !== undefined);
    const results = range(Math.ceil(width / chunk.width)).map((index) => {
      const slice = (wide: Wide): Wide => lanes.slice(wide, index * chunk.width, chunk.width);
      const on = mask && slice(varying(mask)).value;
      const run = (): Value =>
        builder.call(name, result, [
          ...args.flatMap((argument, at) => chunk.parts(slice(argument), shapes[at])),
          ...(on ? [on] : []),
        ]);
      if (!on || width === chunk.width) return run();
      if (result !== VOID) return chunk.either(builder.reduce('any', on), result, run, () => zero(result));
      builder.if(builder.reduce('any', on), run);
      return NOTHING.value;
    });
    if (result === VOID) return NOTHING;
    return varying(width === chunk.width ? results[0] : builder.shuffle(results, range(width * callee.result.lanes)));
  }

  private variant(callee: IrFunction, caller: Lanes, shapes: readonly Shape[], isMasked: boolean): IrFunction {
    const { width } = caller;
    const name = `${callee.name}.x${width}${width === 1 ? '' : `(${shapes.join()})`}${isMasked ? '.masked' : ''}`;
    const known = this.variants.get(name);
    if (known) return known;

    const groups = parametersOf(callee).map(({ type }, index): Type[] => caller.partTypes(type, shapes[index]));
    const types = [...groups.flat(), ...(isMasked ? [caller.wideType(I1)] : [])];
    const fn = newFunction(name, types, callee.result === VOID ? VOID : caller.wideType(callee.result), callee.at);
    this.variants.set(name, fn);
    this.unbuilt.push(() => {
      const builder = new Builder(fn);
      const parameters: Value[] = [...parametersOf(fn)];
      const args = groups.map(({ length }, index) => fromParts(shapes[index], parameters.splice(0, length)));
      const surroundings = { mask: parameters.at(0), call: this.within(INLINING_BUDGET / 4) };
      const result = widenBody(builder, this.version(callee, width, shapes).divergence, args, surroundings);
      builder.return(callee.result === VOID ? undefined : new Lanes(builder, width).vector(result));
      builder.finish();
    });
    return fn;
  }
}

/** An argument of a `map`, as a scalar for each component of each work-item. */
function components(items: Lanes, argument: Wide): Wide {
  const { value } = argument;
  const pattern = patternOf(value);
  if (pattern !== undefined) return uniform(integer(scalarOf(value.type), pattern));
  const isSplat = value.kind === 'shuffle' && value.operands.length === 1 && value.operands[0].type.lanes === 1;
  return isSplat ? uniform(value.operands[0]) : varying(items.vector(argument));
}
