// A list that grows at its end without being copied or changed, so that the parser may extend it in several ways.

export type Chain<Item> = { readonly before: Chain<Item>; readonly last: Item } | Absent;

/** nearley gives null for an optional symbol that is not there. */
export type Absent = null | undefined;

export function append<Item>(before: Chain<Item>, last: Item): Chain<Item> {
  return { before, last };
}

export function items<Item>(chain: Chain<Item>): Item[] {
  const result: Item[] = [];
  for (let link = chain; link; link = link.before) result.push(link.last);
  return result.reverse();
}
