// Reads what print.ts writes. Values and blocks may have any names, but a value's definition must stand above its uses.
import type { KernelSignature } from '../../../runtime/format/manifest.ts';
import type { Location, SourceFile } from '../../source/location.ts';
import {
  type Addressing,
  type Block,
  type Edge,
  type Instruction,
  type IrFunction,
  type IrModule,
  type IrVariable,
  type Operation,
  type Value,
  newBlock,
  newInstruction,
  newParameter,
} from '../nodes.ts';
import {
  ATOMIC_OPS,
  BASES,
  BINARY_OPS,
  COMBINATIONS,
  COMBINE_OPS,
  COMPARE_OPS,
  CONVERT_OPS,
  EXCHANGE_OPS,
  FAST_MATH,
  type FastMath,
  QUERIES,
  SPACES,
  UNARY_OPS,
} from '../opcodes.ts';
import { type Type, VOID } from '../types.ts';
import { Line } from './line.ts';
import { readConstant, readSymbol, readType } from './literals.ts';

const LOCATION = / at (\d+):(\d+):(\d+)$/;

/** `files` are those that the text's locations name. */
export function readModule(text: string, files?: readonly SourceFile[]): IrModule {
  let module: IrModule = { functions: new Map(), variables: new Map() };
  let reader: FunctionReader | undefined;
  text.split('\n').forEach((source, index) => {
    try {
      const place = files && LOCATION.exec(source);
      const at = place
        ? { file: files[Number(place[1])], line: Number(place[2]), column: Number(place[3]) }
        : undefined;
      const line = new Line(place ? source.slice(0, place.index) : source);
      if (!line.peek()) return;
      if (reader && line.accept('}')) {
        module.functions.set(reader.fn.name, reader.finish());
        reader = undefined;
      } else if (reader) {
        reader.read(line, source, at);
      } else if (line.accept('addresses')) {
        line.oneOf(['64']);
        module = { ...module, addressBits: 64 };
      } else if (line.oneOf(['function', 'variable']) === 'function') {
        reader = new FunctionReader(readHeader(line, at));
      } else {
        const variable = readVariable(line);
        module.variables.set(variable.name, variable);
      }
    } catch (cause) {
      throw new Error(`line ${index + 1} of the IR: ${cause instanceof Error ? cause.message : cause}`, { cause });
    }
  });
  if (reader) throw new Error('the IR ends inside a function');
  return module;
}

/** Reads a text that holds one function. */
export function readFunction(text: string): IrFunction {
  const functions = [...readModule(text).functions.values()];
  if (functions.length !== 1) throw new Error(`the IR holds ${functions.length} functions, not one`);
  return functions[0];
}

function readVariable(line: Line): IrVariable {
  const name = readSymbol(line.next());
  const space = line.oneOf(['constant', 'global', 'local']);
  const size = line.number('size');
  const alignment = line.number('alignment');
  const flags = line.accept('internal') ? { internal: true } : {};
  const digits = line.accept('bytes') ? line.next() : '';
  const bytes = new Uint8Array(digits.length / 2).map((_, at) => parseInt(digits.slice(2 * at, 2 * at + 2), 16));
  const relocations = line.rest(() => ({ offset: line.number('relocate'), symbol: readSymbol(line.next()) }));
  return { name, space, size, alignment, bytes, relocations, ...flags };
}

function readHeader(line: Line, at: Location | undefined): IrFunction {
  const fn: IrFunction = { name: readSymbol(line.next()), result: readType(line.next()), blocks: [], at };
  while (!line.accept('{')) {
    const flag = line.oneOf(['internal', 'elementwise', 'fused', 'serial', 'inline', 'subgroups', 'lockStep']);
    if (flag === 'inline') fn.inline = line.oneOf(['always', 'never'] as const);
    else if (flag === 'subgroups') fn.subGroupSize = line.number();
    else fn[flag] = true;
  }
  return fn;
}

class FunctionReader {
  readonly fn: IrFunction;
  /** Constants too, by their text. */
  private readonly values = new Map<string, Value>();
  private readonly labels = new Map<string, Block>();
  /** The block that still lacks its terminator. */
  private open: Block | undefined;

  constructor(fn: IrFunction) {
    this.fn = fn;
  }

  read(line: Line, source: string, at: Location | undefined): void {
    if (this.open) this.readStatement(line, this.open, at);
    else if (line.peek() === 'kernel')
      this.fn.kernel = JSON.parse(source.slice(source.indexOf('{'))) as KernelSignature;
    else this.readLabel(new Line(source.replace(/:\s*(;.*)?$/, '')));
  }

  finish(): IrFunction {
    if (this.open || this.fn.blocks.length === 0) throw new Error('the function ends without a terminator');
    const defined = new Set(this.fn.blocks);
    for (const [name, block] of this.labels) if (!defined.has(block)) throw new Error(`there is no block ${name}`);
    return this.fn;
  }

  private readLabel(line: Line): void {
    const block = this.block(line.next());
    block.parameters = line.list(() => this.define(line.next(), newParameter));
    if (line.peek()) block.unroll = line.number('unroll');
    this.fn.blocks.push(block);
    this.open = block;
  }

  private readStatement(line: Line, block: Block, at: Location | undefined): void {
    const word = line.next();
    const value = (): Value => this.value(line.next());
    if (word === 'jump' || word === 'branch' || word === 'return' || word === 'trap') {
      const operands = word === 'branch' ? [value()] : word === 'return' ? line.rest(value) : [];
      const edges = line.rest((): Edge => ({
        isRare: line.accept('rarely'),
        target: this.block(line.next()),
        args: line.list(value),
      }));
      block.terminator = { kind: word, operands, edges, at };
      this.open = undefined;
      return;
    }
    const named = line.accept('=');
    const operation = readOperation(named ? line.next() : word, line);
    const operands = line.rest(value);
    const create = (type: Type): Instruction => newInstruction(operation, type, operands, at);
    block.instructions.push(named ? this.define(word, create) : create(VOID));
  }

  private define<Defined extends Value>(word: string, create: (type: Type) => Defined): Defined {
    const [name, type = ''] = word.split(':');
    if (this.values.has(name)) throw new Error(`${name} is defined twice`);
    const value = create(readType(type));
    this.values.set(name, value);
    return value;
  }

  private value(word: string): Value {
    let value = this.values.get(word);
    if (!value && word.startsWith('%')) throw new Error(`${word} is not defined above`);
    if (!value) this.values.set(word, (value = readConstant(word)));
    return value;
  }

  private block(name: string): Block {
    let block = this.labels.get(name);
    if (!block) this.labels.set(name, (block = newBlock()));
    return block;
  }
}

function isKeyOf<Table extends object>(table: Table, word: string): word is string & keyof Table {
  return Object.hasOwn(table, word);
}

function readFastMath(line: Line): FastMath | undefined {
  return FAST_MATH.find((word) => line.accept(word));
}

function readAddressing(line: Line): Addressing {
  const space = line.oneOf(SPACES);
  return line.accept('class') ? { space, aliasClass: line.number() } : { space };
}

export function readOperation(word: string, line: Line): Operation {
  if (isKeyOf(BINARY_OPS, word)) return { kind: 'binary', op: word, fastMath: readFastMath(line) };
  if (isKeyOf(UNARY_OPS, word)) return { kind: 'unary', op: word };
  if (isKeyOf(COMPARE_OPS, word)) return { kind: 'compare', op: word };
  if (isKeyOf(CONVERT_OPS, word)) return { kind: 'convert', op: word, fastMath: readFastMath(line) };
  switch (word) {
    case 'any':
    case 'all':
    case 'bitmask':
      return { kind: 'reduce', op: word };
    case 'bitcast':
    case 'select':
    case 'lookup':
    case 'ballot':
    case 'fence':
    case 'barrier':
    case 'rendezvous':
      return { kind: word };
    case 'exchange':
      return { kind: word, op: line.oneOf(EXCHANGE_OPS) };
    case 'combine': {
      const [name, op] = [line.oneOf(COMBINATIONS), line.next()];
      if (!isKeyOf(COMBINE_OPS, op)) throw new Error(`'${op}' combines nothing`);
      return { kind: word, name, op };
    }
    case 'shuffle':
      return { kind: word, picks: line.next().slice(1, -1).split(' ').map(Number) };
    case 'load':
    case 'store':
      return { kind: word, ...readAddressing(line), volatile: line.accept('volatile') };
    case 'gather':
    case 'scatter':
      return { kind: word, ...readAddressing(line) };
    case 'atomic':
      return { kind: word, op: line.oneOf(ATOMIC_OPS), ...readAddressing(line) };
    case 'slot':
      return { kind: word, size: line.number('size'), alignment: line.number('alignment') };
    case 'address':
      return { kind: word, symbol: readSymbol(line.next()) };
    case 'query':
      return { kind: word, name: line.oneOf(QUERIES), dimension: line.number() };
    case 'base':
      return { kind: word, name: line.oneOf(BASES) };
    case 'call':
    case 'map':
      return { kind: word, callee: readSymbol(line.next()) };
    default:
      throw new Error(`'${word}' is not an operation`);
  }
}
