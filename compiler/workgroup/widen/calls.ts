// Widens calls. A callee gets a variant for each combination of argument shapes that it meets. A `map` is a call whose
// lanes are the components of vectors, and an elementwise callee of modest size is widened in place.
import { isRare } from '../../analysis/rarity.ts';
import { isRepeatable } from '../../analysis/summaries.ts';
import type { Divergence } from '../../analysis/uniformity/divergence.ts';
import { type Shape, UNIFORM } from '../../analysis/uniformity/shapes.ts';
import { Builder, newFunction } from '../../ir/builder.ts';
import { allOnes, integer, patternOf, zero } from '../../ir/constants.ts';
import { type IrFunction, type Value, parametersOf } from '../../ir/nodes.ts';
import { I1, VOID, range, scalarOf } from '../../ir/types.ts';
import { CALL_COST, type Callees } from '../plan/callees.ts';
import { type Caller, widenFunction } from './flow.ts';
import { Lanes, NOTHING, type Wide, fromParts, uniform, varying } from './lanes.ts';
import { NO_SPLITTING, type Splitting, split, unsplit } from './split-calls.ts';

/** How a variant takes its arguments and gives its result. */
interface Convention {
  /** A parameter without a shape is left out. */
  readonly shapes: readonly (Shape | undefined)[];
  readonly isMasked: boolean;
  readonly splitting: Splitting;
}

/** How much code one widened function may gain by widening callees in place. */
export const INLINING_BUDGET = 4000;

export class Calls {
  private readonly variants: Map<string, IrFunction>;
  private readonly callees: Callees;
  private readonly unbuilt: (() => void)[] = [];

  /** `variants` gains those that are asked for. Each depends on nothing but its name, so kernels may share them. */
  constructor(callees: Callees, variants: Map<string, IrFunction>) {
    this.variants = variants;
    this.callees = callees;
  }

  /** Gives the widener of one function's calls. */
  within(budget: number): Caller['call'] {
    const { callees } = this;
    const invoke = (lanes: Lanes, callee: IrFunction, args: Wide[], mask?: Value, splitting?: Splitting): Wide => {
      if (!callee.elementwise) return this.callInChunks(lanes, callee, args, mask, splitting);
      const shapes = args.map(({ shape }) => shape);
      const version = callee.inline !== 'never' && lanes.width > 1 && callees.version(callee, lanes.width, shapes);
      if (!version || version.size > Math.max(budget, CALL_COST)) return this.callInChunks(lanes, callee, args);
      budget -= version.size;
      return varying(lanes.vector(widenFunction(lanes.builder, version.divergence, args, { call })));
    };
    const call: Caller['call'] = (lanes, instruction, args, mask, splitting) => {
      const callee = callees.of(instruction);
      const isShared =
        args.every(({ shape }) => shape === UNIFORM) && isRepeatable(callees.runner.analyses.of(callee).summary);
      const items = isShared ? new Lanes(lanes.builder, 1) : lanes;
      let result: Wide;
      if (instruction.kind === 'map') {
        const scalars = args.map((argument) => components(items, argument));
        result = invoke(new Lanes(lanes.builder, items.width * instruction.type.lanes), callee, scalars);
      } else result = invoke(items, callee, args, isShared ? undefined : mask, splitting);
      return items.width === 1 ? uniform(result.value) : result;
    };
    return call;
  }

  /** Runs one step of a region's version by a call. */
  outline(
    builder: Builder,
    region: string,
    divergence: Divergence,
    args: readonly Wide[],
    mask: Value | undefined,
  ): void {
    const { linear, width } = divergence;
    const lanes = new Lanes(builder, width);
    const shapes = parametersOf(linear.fn).map((parameter, index) =>
      linear.used.has(parameter) ? args[index].shape : undefined,
    );
    const convention = { shapes, isMasked: mask !== undefined, splitting: NO_SPLITTING };
    const { name } = this.declare(`${region}.x${width}`, divergence, convention, 0);
    const parts = args.flatMap((argument, index) =>
      shapes[index] === undefined ? [] : lanes.parts(argument, argument.shape),
    );
    builder.call(name, VOID, mask ? [...parts, mask] : parts);
  }

  /** Builds the variants that calls have named, and those that they name in turn. */
  finish(): void {
    for (let build = this.unbuilt.shift(); build; build = this.unbuilt.shift()) build();
  }

  private callInChunks(lanes: Lanes, callee: IrFunction, given: Wide[], mask?: Value, wanted = NO_SPLITTING): Wide {
    const { builder, width } = lanes;
    const chunk = new Lanes(builder, this.callees.chunkWidth(callee, width));
    // One general variant is enough where shapes gain nothing or speed matters little.
    const isGeneral = (argument: Wide): boolean =>
      chunk.width > 1 && (callee.elementwise === true || (isRare(callee) && argument.shape !== UNIFORM));
    const args = given.map((argument) => (isGeneral(argument) ? varying(lanes.vector(argument)) : argument));
    const shapes = args.map(({ shape }) => (chunk.width === 1 ? UNIFORM : shape));
    const isMasked = !callee.serial && (mask !== undefined || (width > 1 && isRare(callee) && !callee.elementwise));
    const splitting = {
      operands: shapes.map((shape, at) => shape === 'varying' && wanted.operands[at]),
      result: chunk.width > 1 && wanted.result,
    };
    const { name, result } = this.variant(callee, chunk, { shapes, isMasked, splitting });

    const results = range(Math.ceil(width / chunk.width)).map((index) => {
      const slice = (wide: Wide): Wide => lanes.slice(wide, index * chunk.width, chunk.width);
      const on = mask ? slice(varying(mask)).value : allOnes(chunk.wideType(I1));
      const run = (): Value => {
        const parts = args.flatMap((argument, at) =>
          splitting.operands[at] ? split(chunk, slice(argument).value) : chunk.parts(slice(argument), shapes[at]),
        );
        return builder.call(name, result, isMasked ? [...parts, on] : parts);
      };
      if (!mask || width === chunk.width) return run();
      if (result !== VOID) return chunk.either(builder.reduce('any', on), result, run, () => zero(result));
      builder.if(builder.reduce('any', on), run);
      return NOTHING.value;
    });
    if (result === VOID) return NOTHING;
    if (splitting.result) return varying(unsplit(chunk, results));
    return varying(width === chunk.width ? results[0] : builder.shuffle(results, range(width * callee.result.lanes)));
  }

  private variant(
    callee: IrFunction,
    { width }: Lanes,
    convention: Convention & { shapes: readonly Shape[] },
  ): IrFunction {
    const { shapes, isMasked, splitting } = convention;
    const parameters = width === 1 ? '' : `(${shapes.map((shape, at) => (splitting.operands[at] ? 'split' : shape))})`;
    const name = `${callee.name}.x${width}${parameters}${splitting.result ? '.split' : ''}${isMasked ? '.masked' : ''}`;
    const known = this.variants.get(name);
    if (known) return known;
    const { divergence } = this.callees.version(callee, width, shapes);
    const fn = this.declare(name, divergence, convention, INLINING_BUDGET / 4);
    return Object.assign(fn, { elementwise: callee.elementwise, fused: callee.fused, inline: callee.inline });
  }

  private declare(name: string, divergence: Divergence, convention: Convention, budget: number): IrFunction {
    const { shapes, isMasked, splitting } = convention;
    const { fn: scalar } = divergence.linear;
    const widthOnly = new Lanes(new Builder(scalar), divergence.width);
    const groups = parametersOf(scalar).map(({ type }, index) =>
      shapes[index] === undefined ? [] : widthOnly.partTypes(type, shapes[index]),
    );
    const types = [...groups.flat(), ...(isMasked ? [widthOnly.wideType(I1)] : [])];
    const fn = newFunction(name, types, scalar.result === VOID ? VOID : widthOnly.wideType(scalar.result), scalar.at);
    this.variants.set(name, fn);
    this.unbuilt.push(() => {
      const builder = new Builder(fn);
      const lanes = new Lanes(builder, divergence.width);
      const parameters: Value[] = [...parametersOf(fn)];
      const args = groups.map(({ length }, index) => {
        const parts = parameters.splice(0, length);
        return splitting.operands[index] ? varying(unsplit(lanes, parts)) : fromParts(shapes[index] ?? UNIFORM, parts);
      });
      const result = widenFunction(builder, divergence, args, { mask: parameters.at(0), call: this.within(budget) });
      if (scalar.result === VOID) builder.return(undefined);
      else builder.return(splitting.result ? split(lanes, lanes.vector(result)) : lanes.vector(result));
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
