// From nested lists and records, as JSON and numpy have them, to the scalars of elements in order. Lists may be nested
// in any way. A record goes by its names, whatever their order.
import type { DataType } from '../../runtime/format/manifest.ts';
import { componentNames, leavesOf, type Refuse, type Scalar, scalarOf } from './numbers.ts';

type Member = readonly [name: string, type: DataType];
type Members = Readonly<Record<string, unknown>>;

export const isRecord = (value: unknown): value is Members =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const counts = new WeakMap<DataType, number>();

function scalarsIn(type: DataType): number {
  const count = counts.get(type) ?? leavesOf(type).length;
  counts.set(type, count);
  return count;
}

/** The members of an anonymous struct belong to the one around it, unless the record has one without a name too. */
function membersOf(type: DataType, record: Members): Member[] {
  if (type.kind === 'array') return [];
  if (type.kind === 'number') {
    const names = componentNames(type.lanes).find((each) => each.every((name) => name in record));
    return names?.length === Object.keys(record).length ? names.map((name) => [name, { ...type, lanes: 1 }]) : [];
  }
  return (type.kind === 'union' ? type.fields.slice(0, 1) : type.fields).flatMap(({ name, type }): Member[] =>
    name || '' in record ? [[name, type]] : membersOf(type, record),
  );
}

/** The types whose first scalar is this one of `type`, from the outermost in. */
function typesStartingAt(type: DataType, index: number): DataType[] {
  const own = index === 0 ? [type] : [];
  if (type.kind === 'number') return own;
  if (type.kind === 'array') return [...own, ...typesStartingAt(type.element, index % scalarsIn(type.element))];
  for (const field of type.fields) {
    if (index < scalarsIn(field.type)) return [...own, ...typesStartingAt(field.type, index)];
    index -= scalarsIn(field.type);
  }
  return own;
}

/** Whether the record names a member of the type. */
export const describes = (record: Members, type: DataType): boolean =>
  membersOf(type, record).some(([name]) => name in record);

export function flatten(whole: unknown, element: DataType, refuse: Refuse): Scalar[] {
  const scalars: Scalar[] = [];
  const path: (string | number)[] = [];
  /** Where the type has no use for the names, the first record at each depth gives the order of all. */
  const orders = new Map<number, string[]>();

  function fail(problem: string): never {
    const place = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
    return refuse(place ? `at ${place}, ${problem}` : problem);
  }

  /** `start` is the index of the first scalar of the `type` that is being filled. */
  function visit(value: unknown, type: DataType, start: number, step?: string | number): void {
    if (step !== undefined) path.push(step);
    if (Array.isArray(value)) value.forEach((each, index) => visit(each, type, start, index));
    else if (isRecord(value)) visitRecord(value, type, start);
    else if (typeof value === 'number' || typeof value === 'bigint') scalars.push(value);
    else scalars.push(scalarOf(String(value)) ?? fail(`${JSON.stringify(value).slice(0, 40)} is not a number`));
    if (step !== undefined) path.pop();
  }

  function visitRecord(record: Members, type: DataType, start: number): void {
    const candidates = typesStartingAt(type, (scalars.length - start) % scalarsIn(type));
    const named = candidates.find((each) => describes(record, each)) ?? candidates.find((each) => 'fields' in each);
    if (!named) {
      const order = orders.get(path.length) ?? Object.keys(record);
      orders.set(path.length, order);
      checkNames(record, order);
      return order.forEach((name) => visit(record[name], type, start, name));
    }
    const members = membersOf(named, record);
    checkNames(
      record,
      [...members, ...('fields' in named ? named.fields.map(({ name }) => [name]) : [])].map(([name]) => name),
      members.length,
    );
    for (const [name, member] of members) {
      const first = scalars.length;
      visit(record[name], member, first, name);
      const [given, wanted] = [scalars.length - first, scalarsIn(member)];
      if (given !== wanted) fail(`'${name}' takes ${wanted}, not ${given} numbers`);
    }
  }

  /** The first `needed` of the names must be there. Another is passed over only if it holds a remark. */
  function checkNames(record: Members, names: readonly string[], needed = names.length): void {
    const missing = names.slice(0, needed).find((name) => !Object.hasOwn(record, name));
    if (missing !== undefined) fail(`the member '${missing}' is missing`);
    const stray = Object.keys(record).find((name) => !names.includes(name) && typeof record[name] !== 'string');
    if (stray !== undefined) fail(`'${stray}' is none of the members ${names.slice(0, needed).join(', ')}`);
  }

  visit(whole, element, 0);
  return scalars;
}
