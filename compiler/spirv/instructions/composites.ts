// Building vectors, arrays and structs, and taking them apart.
import { constant, integer, zero } from '../../ir/constants.ts';
import type { Value } from '../../ir/nodes.ts';
import { I32, scalarOf, withLanes } from '../../ir/types.ts';
import { displace } from '../../lower/memory.ts';
import { laneNumbers } from '../../lower/representation.ts';
import { invalid } from '../refusal.ts';
import { type Handlers, type Operand, type Site, handlersFor } from '../site.ts';
import { type Member, type Type, expectData, expectKind, isAggregate, partCount, partOf } from '../types.ts';
import { duplicate, expectAlike, memoryOf, newSlot, read, write } from '../values.ts';

/** In a shuffle, a lane whose value does not matter. */
const ANY_LANE = 0xffffffff;

function follow(whole: Type, indices: readonly number[]): Member {
  if (indices.length === 0) invalid('an index is missing');
  return indices.reduce<Member>(
    ({ type, offset }, index) => ({ type: partOf(type, index).type, offset: offset + partOf(type, index).offset }),
    { type: whole, offset: 0 },
  );
}

function vectorOf({ type, value }: Operand): Value {
  expectKind(type, 'number');
  return value;
}

function dynamicIndex(site: Site, position: number): Value {
  return site.builder.resize(vectorOf(site.operand(position)), I32, false);
}

export const COMPOSITES: Handlers = {
  ...handlersFor({ CopyObject: 0, CopyLogical: 0, ExpectKHR: 0 }, (site) => expectAlike(site.operand(0), site.type)),
  Undef: (site) => (isAggregate(site.type) ? newSlot(site.builder, site.type).address : zero(site.irType)),
  CompositeConstruct(site) {
    const { builder, type } = site;
    const parts = site.operands();
    if (!isAggregate(expectData(type))) return parts.length > 0 ? builder.join(parts.map(vectorOf)) : undefined;
    if (parts.length !== partCount(type)) invalid('the constituents do not make up the composite');
    const slot = newSlot(builder, type);
    parts.forEach((part, index) => {
      const member = partOf(type, index);
      write(builder, displace(builder, slot, member.offset), expectAlike(part, member.type));
    });
    return slot.address;
  },
  CompositeExtract(site) {
    const { builder } = site;
    const whole = site.operand(0);
    const { type, offset } = follow(whole.type, site.literals(1));
    const value = isAggregate(whole.type)
      ? read(builder, displace(builder, memoryOf(whole), offset), type)
      : builder.extract(whole.value, site.literal(1));
    return expectAlike({ type, value }, site.type);
  },
  CompositeInsert(site) {
    const { builder } = site;
    const whole = expectAlike(site.operand(1), site.type);
    const { type, offset } = follow(whole.type, site.literals(2));
    const part = expectAlike(site.operand(0), type);
    if (isAggregate(whole.type)) {
      const slot = duplicate(builder, whole);
      write(builder, displace(builder, slot, offset), part);
      return slot.address;
    }
    const { lanes } = whole.value.type;
    return builder.shuffle([whole.value, part.value], laneNumbers(lanes).with(site.literal(2), lanes));
  },
  VectorShuffle(site) {
    const given = site.literals(2);
    // Repeating a lane that is there anyway leaves a splat a splat.
    const spare = given.find((pick) => pick !== ANY_LANE) ?? 0;
    if (given.length !== partCount(site.type)) invalid('the components do not make up the vector');
    const picks = given.map((pick) => (pick === ANY_LANE ? spare : pick));
    return site.builder.shuffle([vectorOf(site.operand(0)), vectorOf(site.operand(1))], picks);
  },
  VectorExtractDynamic(site) {
    const { builder } = site;
    const [vector, index] = [vectorOf(site.operand(0)), dynamicIndex(site, 1)];
    return laneNumbers(vector.type.lanes).reduce<Value>(
      (others, lane) =>
        builder.select(builder.compare('eq', index, integer(I32, lane)), builder.extract(vector, lane), others),
      zero(scalarOf(vector.type)),
    );
  },
  VectorInsertDynamic(site) {
    const { builder } = site;
    const vector = vectorOf(site.operand(0));
    const { lanes } = vector.type;
    const positions = constant(withLanes(I32, lanes), laneNumbers(lanes).map(BigInt));
    const isChosen = builder.compare('eq', builder.splat(dynamicIndex(site, 2), lanes), positions);
    return builder.select(isChosen, builder.splat(site.value(1), lanes), vector);
  },
};
