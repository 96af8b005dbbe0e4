// Counting and reversing bits, and bit fields.
import { allOnes, integer, zero } from '../../ir/constants.ts';
import type { Value } from '../../ir/nodes.ts';
import { scalarOf } from '../../ir/types.ts';
import { callLibrary } from '../library.ts';
import { type Handlers, type Site, handlersFor } from '../site.ts';
import { elementOf, partCount } from '../types.ts';

/** The offset and the count of a field, which are scalars of any width, and as many low bits as the count. */
function fieldAt(site: Site, position: number): { offset: Value; count: Value; mask: Value } {
  const { builder, irType } = site;
  const [offset, count] = [position, position + 1].map((index) =>
    builder.splat(builder.resize(site.value(index), scalarOf(irType), false), irType.lanes),
  );
  // A shift takes its count modulo the width, so a field that fills the number is a case of its own.
  const isWhole = builder.compare('eq', count, integer(irType, irType.bits));
  const mask = builder.select(isWhole, allOnes(irType), builder.not(builder.binary('shl', allOnes(irType), count)));
  return { offset, count, mask };
}

export const BITS: Handlers = {
  BitCount: (site) => site.builder.resize(site.builder.unary('popcount', site.value(0)), site.irType, false),
  BitReverse(site) {
    const { type, value } = site.operand(0);
    const scalar = partCount(type) > 0 ? elementOf(type) : type;
    const lanes = Array.from({ length: value.type.lanes }, (_, lane) => ({
      type: scalar,
      value: site.builder.extract(value, lane),
    }));
    return site.builder.join(lanes.map((lane) => callLibrary(site, `__builtin_bitreverse${value.type.bits}`, [lane])));
  },
  BitFieldInsert(site) {
    const { builder } = site;
    const { offset, mask } = fieldAt(site, 2);
    const kept = builder.binary('and', site.value(0), builder.not(builder.binary('shl', mask, offset)));
    return builder.binary('or', kept, builder.binary('shl', builder.binary('and', site.value(1), mask), offset));
  },
  ...handlersFor({ BitFieldUExtract: 'lshr', BitFieldSExtract: 'ashr' } as const, (site, shift) => {
    const { builder } = site;
    const { offset, count, mask } = fieldAt(site, 1);
    const field = builder.binary('and', builder.binary('lshr', site.value(0), offset), mask);
    const above = builder.binary('sub', zero(count.type), count);
    return builder.binary(shift, builder.binary('shl', field, above), above);
  }),
};
