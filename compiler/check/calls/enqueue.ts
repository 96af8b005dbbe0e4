// The built-ins that take a block, and `enqueue_marker`. The library defines them with plain parameters, which this
// file makes of the call's arguments.
import { subGroupSizeOf } from '../../../runtime/format/launch.ts';
import type { KernelSignature, Parameter } from '../../../runtime/format/manifest.ts';
import { subGroupsOf } from '../../options/index.ts';
import { constantOf } from '../constants/fold.ts';
import { type Context, fail } from '../context.ts';
import { type BlockLiteral, addressOfCaptures, literalOf } from '../expressions/blocks.ts';
import { convertImplicitly } from '../expressions/conversions.ts';
import { addressOf, temporary } from '../expressions/places.ts';
import { quote } from '../relations.ts';
import type { Expression } from '../tree.ts';
import { BOOL, CHAR, INT, UINT, WORD_BYTES, sizeOf } from '../types.ts';
import { type Call, requireCount } from './index.ts';

/** The block of a launch, which takes only pointers to local memory and gives nothing. */
function launchable({ context, name }: Call, block: Expression): BlockLiteral {
  const literal = literalOf(context, block);
  const { result, parameters } = literal.fn;
  if (result.kind !== 'void')
    fail(context, block.at, `the block of '${name}' must return 'void', not ${quote(result)}`);
  const stray = parameters.find((type) => type.kind !== 'pointer' || type.space !== 'local');
  if (stray) fail(context, block.at, `the block of '${name}' can take only 'local' pointers, not ${quote(stray)}`);
  return literal;
}

/** Makes a hidden kernel of the block. The linker turns the address of such a kernel into that of its name. */
function kernelName(context: Context, { fn, captures, definition }: BlockLiteral, { at }: Expression): Expression {
  const symbol = `${definition.symbol}.kernel`;
  const unnamed = { name: '', typeName: '', qualifiers: [] };
  const parameters: Parameter[] = [
    { ...unnamed, kind: 'value', type: { kind: 'struct', name: '', size: sizeOf(captures), fields: [] } },
    ...fn.parameters.map(() => ({ ...unnamed, kind: 'local' }) as const),
  ];
  const uniformGroups = context.options.uniformWorkGroupSize;
  const kernel: KernelSignature = {
    name: symbol,
    parameters,
    attributes: '',
    uniformGroups,
    isBlock: true,
    ...subGroupsOf(context.options),
  };
  context.blocks.definitions.set(symbol, { ...definition, symbol, kernel });
  return addressOf(context, {
    kind: 'static',
    symbol,
    type: CHAR,
    space: 'constant',
    const: true,
    volatile: false,
    at,
  });
}

function localSizes({ context, name, at }: Call, sizes: readonly Expression[]): Expression {
  if (sizes.length === 0) return constantOf(INT, 0, at);
  const stores = sizes.map((size, index) => ({
    offset: index * WORD_BYTES,
    value: convertImplicitly(context, size, UINT, `in a local size of '${name}'`),
  }));
  const type = { kind: 'array', element: UINT, length: sizes.length } as const;
  return addressOf(context, temporary(context, type, { zeroFirst: false, stores }, at), UINT);
}

function flag(isSet: boolean, { at }: Call): Expression {
  return constantOf(BOOL, Number(isSet), at);
}

/** The block follows the queue, the flags and the range, and in the longer forms three arguments about events. */
function enqueueKernel(site: Call): Expression[] {
  const { context, name, values, at } = site;
  const position = values.findIndex(({ type }) => type.kind === 'block');
  if (position !== 3 && position !== 6) fail(context, at, `'${name}' needs a block as its 4th or its 7th argument`);
  const [block, ...sizes] = values.slice(position);
  const literal = launchable(site, block);
  const wanted = literal.fn.parameters.length;
  if (sizes.length !== wanted) {
    fail(context, at, `'${name}' needs a size for each parameter of its block: ${wanted}, not ${sizes.length}`);
  }
  const none = constantOf(INT, 0, at);
  return [
    ...values.slice(0, position),
    ...(position === 3 ? [none, none, none] : []),
    kernelName(context, literal, block),
    addressOfCaptures(context, block),
    constantOf(UINT, sizeOf(literal.captures), at),
    localSizes(site, sizes),
    constantOf(UINT, sizes.length, at),
    flag(context.options.uniformWorkGroupSize, site),
    flag(context.options.debug, site),
  ];
}

function enqueueMarker(site: Call): Expression[] {
  requireCount(site, 4);
  return [...site.values, flag(site.context.options.debug, site)];
}

/** The block comes last. All blocks of a source get one answer, and have the sub-groups that its options give. */
function kernelQuery(site: Call): Expression[] {
  const count = site.name.endsWith('_ndrange') ? 2 : 1;
  requireCount(site, count);
  launchable(site, site.values[count - 1]);
  return count === 1 ? [] : [site.values[0], constantOf(UINT, subGroupSizeOf(site.context.options), site.at)];
}

/** For a call of the built-in `site.name`, the arguments of its one definition, if it is one of these. */
export function enqueueArguments(site: Call): Expression[] | undefined {
  if (site.name === 'enqueue_kernel') return enqueueKernel(site);
  if (site.name === 'enqueue_marker') return enqueueMarker(site);
  return site.name.startsWith('get_kernel_') ? kernelQuery(site) : undefined;
}
