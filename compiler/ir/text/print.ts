// The text form of the IR. Values and blocks are numbered as they appear, so equal functions print alike. Given a list
// of files to fill, a line ends with its source location: `at 0:12:5` is line 12, column 5 of the first file.
//
//     variable @table constant size 8 alignment 4 internal bytes 0000803f relocate 4 @other
//
//     function @scale void internal {
//     b0(%0:i32, %1:i1):
//       branch %1, b1(2.0), b1(0.5)
//     b1(%2:f32):
//       %3:f32x2 = shuffle [0 0] %2
//       store global %0, %3
//       return
//     }
import type { Location, SourceFile } from '../../source/location.ts';
import { reversePostorder } from '../flow/graph.ts';
import type { Addressing, Block, Edge, IrFunction, IrModule, IrVariable, Operation, Value } from '../nodes.ts';
import { VOID } from '../types.ts';
import { printConstant, printSymbol } from './literals.ts';

export function printModule(module: IrModule, files?: SourceFile[]): string {
  const addresses = module.addressBits ? `addresses ${module.addressBits}\n` : '';
  const heading = addresses + [...module.variables.values()].map(printVariable).join('');
  const functions = [...module.functions.values()].map((fn) => printFunction(fn, files));
  return (heading ? [heading, ...functions] : functions).join('\n');
}

export function printVariable(variable: IrVariable): string {
  const { name, space, size, alignment, bytes, relocations } = variable;
  const words = [`variable ${printSymbol(name)} ${space} size ${size} alignment ${alignment}`];
  if (variable.internal) words.push('internal');
  if (bytes.length > 0) words.push('bytes', Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(''));
  for (const { offset, symbol } of relocations) words.push(`relocate ${offset} ${printSymbol(symbol)}`);
  return `${words.join(' ')}\n`;
}

/** Broken functions print too: a value or block that is not part of the function shows as `%?` or `b?`. */
export function printFunction(fn: IrFunction, files?: SourceFile[]): string {
  const blocks = blocksInOrder(fn);
  const names = nameAll(fn);
  const use = (value: Value): string => (value.kind === 'constant' ? printConstant(value) : (names.get(value) ?? '%?'));
  const define = (value: Value): string => `${use(value)}:${value.type.name}`;
  const label = (block: Block, items: string[]): string =>
    (names.get(block) ?? 'b?') + (items.length > 0 ? `(${items.join(', ')})` : '');
  const edge = ({ target, args, isRare }: Edge): string => `${isRare ? 'rarely ' : ''}${label(target, args.map(use))}`;
  const located = (at: Location | undefined): string => (files && at ? printLocation(at, files) : '');
  const line = (head: string, items: string[], at: Location | undefined): string =>
    `  ${head} ${items.join(', ')}`.trimEnd() + located(at);

  const flags = [
    fn.internal && 'internal',
    fn.elementwise && 'elementwise',
    fn.fused && 'fused',
    fn.serial && 'serial',
    fn.inline && `inline ${fn.inline}`,
    fn.subGroupSize && `subgroups ${fn.subGroupSize}`,
    fn.lockStep && 'lockStep',
  ];
  const lines = [
    ['function', printSymbol(fn.name), fn.result.name, ...flags.filter(Boolean), '{'].join(' ') + located(fn.at),
  ];
  if (fn.kernel) lines.push(`  kernel ${JSON.stringify(fn.kernel)}`);
  for (const block of blocks) {
    const unroll = block.unroll === undefined ? '' : ` unroll ${block.unroll}`;
    lines.push(`${label(block, block.parameters.map(define))}${unroll}:`);
    for (const instruction of block.instructions) {
      const result = instruction.type === VOID ? '' : `${define(instruction)} = `;
      lines.push(line(result + printOperation(instruction), instruction.operands.map(use), instruction.at));
    }
    const { kind, operands, edges, at } = block.terminator;
    lines.push(line(kind, [...operands.map(use), ...edges.map(edge)], at));
  }
  return `${lines.join('\n')}\n}\n`;
}

function printLocation({ file, line, column }: Location, files: SourceFile[]): string {
  if (!files.includes(file)) files.push(file);
  return ` at ${files.indexOf(file)}:${line}:${column}`;
}

/** The names that `printFunction` gives to blocks and values. */
export function nameAll(fn: IrFunction): Map<Block | Value, string> {
  const names = new Map<Block | Value, string>();
  let count = 0;
  blocksInOrder(fn).forEach((block, index) => {
    names.set(block, `b${index}`);
    for (const value of [...block.parameters, ...block.instructions]) {
      if (value.type !== VOID) names.set(value, `%${count++}`);
    }
  });
  return names;
}

/** Reverse postorder puts definitions before their uses, as the reader needs. */
function blocksInOrder(fn: IrFunction): Block[] {
  const listed = new Set(fn.blocks);
  return [...new Set([...reversePostorder(fn.blocks[0]), ...fn.blocks])].filter((block) => listed.has(block));
}

function printAddressing({ space, aliasClass }: Addressing): string {
  return aliasClass === undefined ? space : `${space} class ${aliasClass}`;
}

/** The words that stand before an instruction's operands. No two different operations print alike. */
export function printOperation(operation: Operation): string {
  switch (operation.kind) {
    case 'binary':
    case 'convert':
      return operation.fastMath ? `${operation.op} ${operation.fastMath}` : operation.op;
    case 'unary':
    case 'compare':
    case 'reduce':
      return operation.op;
    case 'bitcast':
    case 'select':
    case 'lookup':
    case 'ballot':
    case 'fence':
    case 'barrier':
    case 'rendezvous':
      return operation.kind;
    case 'note':
      return `note ${operation.op} ${operation.size}`;
    case 'exchange':
      return `exchange ${operation.op}`;
    case 'combine':
      return `combine ${operation.name} ${operation.op}`;
    case 'shuffle':
      return `${operation.kind} [${operation.picks.join(' ')}]`;
    case 'load':
    case 'store':
      return `${operation.kind} ${printAddressing(operation)}${operation.volatile ? ' volatile' : ''}`;
    case 'gather':
    case 'scatter':
      return `${operation.kind} ${printAddressing(operation)}`;
    case 'atomic':
      return `atomic ${operation.op} ${printAddressing(operation)}`;
    case 'slot':
      return `slot size ${operation.size} alignment ${operation.alignment}`;
    case 'address':
      return `address ${printSymbol(operation.symbol)}`;
    case 'query':
      return `query ${operation.name} ${operation.dimension}`;
    case 'base':
      return `base ${operation.name}`;
    case 'call':
    case 'map':
      return `${operation.kind} ${printSymbol(operation.callee)}`;
  }
}
