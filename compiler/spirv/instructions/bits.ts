// Counting and reversing bits, bit fields, and dot products of bytes.
import type { Value } from '../../ir/nodes.ts';
import { I32, integerType } from '../../ir/types.ts';
import { callLibrary, word } from '../library.ts';
import { unsupported } from '../refusal.ts';
import { type Handlers, type Site, handlersFor } from '../site.ts';
import { numberType } from '../types.ts';

const FIELDS = {
  BitFieldInsert: 'bitfield_insert',
  BitFieldSExtract: 'bitfield_extract_signed',
  BitFieldUExtract: 'bitfield_extract_unsigned',
};

const DOT_PRODUCTS = {
  SDot: ['sdot'],
  UDot: ['udot'],
  SUDot: ['sudot'],
  SDotAccSat: ['sdot', 'saddsat'],
  UDotAccSat: ['udot', 'uaddsat'],
  SUDotAccSat: ['sudot', 'saddsat'],
} as const;

/** A vector of four bytes, or a word that holds them. */
function fourBytes(site: Site, index: number): Value {
  const value = site.value(index);
  const isBytes = value.type === I32 || value.type === integerType(8, 4);
  return isBytes ? site.builder.bitcast(value, I32) : unsupported('a dot product of anything but four bytes');
}

export const BITS: Handlers = {
  BitCount: (site) => site.builder.resize(site.builder.unary('popcount', site.value(0)), site.irType, false),
  BitReverse: (site) => callLibrary(site, 'bit_reverse', site.operands()),
  ...handlersFor(FIELDS, (site, name) => {
    const { lanes } = site.irType;
    const operands = site.operands();
    // The offset and the count are scalars of any width.
    const field = operands.slice(-2).map((operand) => ({
      type: numberType('int', lanes),
      value: site.builder.splat(word(site, operand).value, lanes),
    }));
    return callLibrary(site, name, [...operands.slice(0, -2), ...field]);
  }),
  ...handlersFor(DOT_PRODUCTS, (site, [op, accumulate]) => {
    const { builder } = site;
    const [left, right] = [0, 1].map((index) => fourBytes(site, index));
    const product = builder.resize(builder.binary(op, left, right), site.irType, true);
    return accumulate ? builder.binary(accumulate, product, site.value(2)) : product;
  }),
};
