// The IR types that stand for the types of OpenCL C.
import { type Type, isAggregate } from '../check/types.ts';
import { I32, type Type as IrType, VOID, integerType, typeOf } from '../ir/types.ts';

/** How a value is held: `bool` as `i1`, `half` as `i16`, and pointers, handles and aggregates as one word. */
export function valueType(type: Type): IrType {
  if (type.kind === 'void') return VOID;
  if (type.kind === 'atomic') return valueType(type.value);
  if (type.kind !== 'number') return I32;
  if (type.scalar === 'bool') return typeOf('i1', type.lanes);
  if (type.scalar === 'float') return typeOf('f32', type.lanes);
  if (type.scalar === 'double') return typeOf('f64', type.lanes);
  return integerType(8 * type.laneBytes, type.lanes);
}

/** How a value that is no aggregate is loaded and stored. */
export function storedType(type: Type): IrType {
  const held = valueType(type);
  return held.element === 'i1' ? typeOf('i8', held.lanes) : held;
}

/** An aggregate result is written through a hidden first parameter. */
export function resultType(type: Type): IrType {
  return isAggregate(type) ? VOID : valueType(type);
}

/** The numbers from 0 to `count - 1`, as the picks of a shuffle. */
export function laneNumbers(count: number): number[] {
  return Array.from({ length: count }, (_, lane) => lane);
}
