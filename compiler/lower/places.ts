// Finding, reading and writing the places of the typed tree.
import type { Initializer, Place, Variable } from '../check/tree.ts';
import { type Type, isAggregate, sizeOf } from '../check/types.ts';
import type { Builder } from '../ir/builder.ts';
import { zero } from '../ir/constants.ts';
import type { Value } from '../ir/nodes.ts';
import { lowerInto } from './aggregates.ts';
import { type Context, type Home, present } from './context.ts';
import { lowerValue } from './expressions.ts';
import { type Memory, displace, fillWithZero, load, noteUnset, store } from './memory.ts';
import { swizzle } from './numbers.ts';
import { laneNumbers, valueType } from './representation.ts';
import { type Type as IrType, withLanes } from '../ir/types.ts';

/** A place whose address, if it has one, has been computed. */
interface Located {
  readonly home: Home;
  /** The type of all that lives in `home`. */
  readonly type: Type;
  /** Present if the place is only these lanes of it. */
  readonly lanes?: readonly number[];
}

export function locate(context: Context, place: Place): Located {
  if (place.kind === 'lanes') return { ...locate(context, place.base), lanes: place.lanes };
  return { home: homeOf(context, place), type: place.type };
}

export function memoryOf(context: Context, place: Place): Memory {
  return inMemory(homeOf(context, place));
}

function inMemory(home: Home): Memory {
  return present('address' in home ? home : undefined, 'an address for a variable in a register');
}

function homeOfVariable(context: Context, variable: Variable): Home {
  return present(context.homes.get(variable), `the variable '${variable.name}'`);
}

function homeOf(context: Context, place: Place): Home {
  const { builder } = context;
  const { space, volatile } = place;
  switch (place.kind) {
    case 'temporary':
      initialize(context, place.variable, place.initializer);
      return homeOfVariable(context, place.variable);
    case 'variable':
      return { ...homeOfVariable(context, place.variable), volatile };
    case 'static':
      builder.at = place.at;
      return { address: builder.address(place.symbol), space, volatile };
    case 'dereference':
      return { address: lowerValue(context, place.pointer), space, volatile };
    case 'member': {
      const base = memoryOf(context, place.base);
      builder.at = place.at;
      return { ...displace(builder, base, place.offset), volatile };
    }
    case 'lanes':
      throw new Error('the lanes of a vector have no address');
  }
}

/** Up to this size a variable is likely to live in registers. */
const SMALL_BYTES = 64;

/** A variable has no value from the last trip of a loop. Saying so with a zero spares carrying that value round. */
export function declare(context: Context, variable: Variable, inLoop: boolean): void {
  const { builder } = context;
  const { type } = variable;
  const home = homeOfVariable(context, variable);
  if (inLoop && (type.kind === 'number' || type.kind === 'pointer'))
    write(builder, { home, type }, zero(valueType(type)));
  else if (inLoop && isAggregate(type) && sizeOf(type) <= SMALL_BYTES) fillWithZero(builder, inMemory(home), type);
  if (builder.fn.takesNotes && 'address' in home) noteUnset(builder, home, type);
}

export function initialize(context: Context, variable: Variable, { zeroFirst, stores }: Initializer): void {
  const { builder } = context;
  const home = homeOfVariable(context, variable);
  if ('register' in home) return builder.set(home.register, lowerValue(context, stores[0].value));
  if (zeroFirst) fillWithZero(builder, home, variable.type);
  for (const { offset, value } of stores) {
    const target = displace(builder, home, offset);
    if (isAggregate(value.type)) lowerInto(context, value, target);
    else store(builder, target, lowerValue(context, value));
  }
}

export function read(builder: Builder, { home, type, lanes }: Located): Value {
  if (!lanes) return 'register' in home ? builder.get(home.register) : load(builder, home, type);
  if ('register' in home) return swizzle(builder, builder.get(home.register), lanes);
  const vector = valueType(type);
  const last = Math.min(Math.max(...lanes), vector.lanes - 1);
  const first = Math.min(...lanes, last);
  const address = laneAddress(builder, home, vector, first);
  const span = builder.load(withLanes(vector, last - first + 1), home.space, address, home.volatile);
  const picks = lanes.map((lane) => lane - first);
  return swizzle(builder, span, picks);
}

export function write(builder: Builder, { home, type, lanes }: Located, value: Value): void {
  if (!lanes) return 'register' in home ? builder.set(home.register, value) : store(builder, home, value);
  const vector = valueType(type);
  const sources = laneNumbers(vector.lanes).map((lane) => lanes.indexOf(lane));
  if ('register' in home) {
    const picks = sources.map((source, lane) => (source < 0 ? lane : vector.lanes + source));
    return builder.set(home.register, builder.shuffle([builder.get(home.register), value], picks));
  }
  // The other lanes may be another work-item's, so each run of neighbours gets a store of its own.
  for (let first = 0; first < sources.length; first++) {
    let end = first;
    while (end < sources.length && sources[end] >= 0) end++;
    if (end === first) continue;
    const run = swizzle(builder, value, sources.slice(first, end));
    builder.store(home.space, laneAddress(builder, home, vector, first), run, home.volatile);
    first = end;
  }
}

function laneAddress(builder: Builder, memory: Memory, vector: IrType, lane: number): Value {
  return builder.offset(memory.address, (lane * vector.bits) / 8);
}
