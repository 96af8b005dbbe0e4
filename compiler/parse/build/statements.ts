// Builds the statements that take more than naming their parts.
import type { Location } from '../../source/location.ts';
import type { BlockItem, Branch, Compound, Label, Statement } from '../syntax.ts';
import { type Chain, items } from './chain.ts';
import { type AttributeGroup, attributesOf } from './declarations.ts';

export const UNROLL_ATTRIBUTE = 'opencl_unroll_hint';

type Loop = Extract<Statement, { kind: 'for' | 'while' | 'do' }>;

/** A declaration with labels is two items. */
export function compound(at: Location, list: Chain<BlockItem | BlockItem[]>, end: Location): Compound {
  return { kind: 'compound', at, items: items(list).flat(), end };
}

export function conditional(list: Chain<Branch>, otherwise?: Statement): Statement {
  const branches = items(list);
  return { kind: 'if', at: branches[0].at, branches, otherwise };
}

export function labeled(list: Chain<Label>, body?: Statement): Statement {
  const labels = items(list);
  const { at } = labels[0];
  return { kind: 'labeled', at, labels, body: body ?? { kind: 'empty', at } };
}

export function hinted(loop: Loop, groups: Chain<AttributeGroup>): Loop {
  const hint = attributesOf(groups).findLast(({ name }) => name === UNROLL_ATTRIBUTE);
  if (!hint) return loop;
  const [count] = hint.arguments;
  return { ...loop, unroll: { at: hint.at, count: count?.kind === 'type' ? undefined : count } };
}
