// What a header, the functions of its object and the launcher in stdlib/launch agree on.
import { dataSize } from '../../runtime/format/launch.ts';
import type { DataType } from '../../runtime/format/manifest.ts';

/** What a kernel's function may return: OpenCL's codes. */
export const STATUS = {
  SUCCESS: 0,
  OUT_OF_RESOURCES: -5,
  IMAGE_FORMAT_NOT_SUPPORTED: -10,
  INVALID_VALUE: -30,
  INVALID_MEM_OBJECT: -38,
  INVALID_IMAGE_FORMAT_DESCRIPTOR: -39,
  INVALID_IMAGE_SIZE: -40,
  INVALID_SAMPLER: -41,
  INVALID_ARG_SIZE: -51,
  INVALID_WORK_DIMENSION: -53,
  INVALID_WORK_GROUP_SIZE: -54,
  INVALID_WORK_ITEM_SIZE: -55,
  INVALID_GLOBAL_OFFSET: -56,
  INVALID_GLOBAL_WORK_SIZE: -63,
  INVALID_IMAGE_DESCRIPTOR: -65,
} as const;

/**
 * A table of formats has a row for each channel order and a column for each channel type, `side` of both. An entry is
 * the bytes of a pixel, or else a negative status.
 */
export const FORMAT_TABLE = { side: 32 } as const;

export type NumberType = Extract<DataType, { kind: 'number' }>;

/**
 * How C passes a value in WebAssembly. An aggregate that is no more than one scalar travels as that scalar, and an
 * empty one not at all. The header declares vectors as aggregates, whose passing no flag of the C compiler changes.
 */
export function passingOf(type: DataType): NumberType | 'by address' | 'nothing' {
  const size = dataSize(type);
  if (size === 0) return 'nothing';
  if (type.kind === 'number') return type.lanes === 1 ? type : 'by address';
  const members = type.kind === 'array' ? [type.element] : type.fields.map((field) => field.type);
  const [only, other] = members.filter((member) => dataSize(member) > 0);
  return only && !other && dataSize(only) === size ? passingOf(only) : 'by address';
}
