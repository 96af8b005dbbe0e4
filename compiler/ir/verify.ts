// Checks the rules of nodes.ts and opcodes.ts: types, edges, and that definitions dominate their uses.
// A breach is a fault of the compiler, so it throws a plain error that shows the function.
import { Dominators } from './flow/dominators.ts';
import { FlowGraph } from './flow/graph.ts';
import {
  type Block,
  type Instruction,
  type InstructionOf,
  type IrFunction,
  type IrModule,
  type Value,
  parametersOf,
} from './nodes.ts';
import { ATOMIC_MOVES, isAmong, BINARY_OPS, COMBINE_OPS, COMPARE_OPS, CONVERT_OPS, UNARY_OPS } from './opcodes.ts';
import { nameAll, printFunction, printOperation } from './text/print.ts';
import { I1, I32, I64, type Type, VOID, byteSize, integerType, typeOf, withLanes } from './types.ts';

export function verifyModule(module: IrModule): void {
  for (const fn of module.functions.values()) verifyFunction(fn, module);
}

/** With a module, calls of the functions that it defines are checked too. Unreachable blocks are not looked at. */
export function verifyFunction(fn: IrFunction, module?: IrModule): void {
  const fail = (block: Block, fault: string, instruction?: Instruction): never => {
    const names = nameAll(fn);
    const place = [names.get(block), instruction && names.get(instruction), instruction && printOperation(instruction)];
    throw new Error(`invalid IR in ${fn.name}, ${place.filter(Boolean).join(' ')}: ${fault}\n${printFunction(fn)}`);
  };
  const listed = new Set(fn.blocks);
  if (listed.size !== fn.blocks.length) fail(fn.blocks[0], 'a block is listed twice');
  const dominators = new Dominators(new FlowGraph(fn));
  const homes = new Map<Value, Block>();
  const isAvailable = (value: Value, block: Block): boolean => {
    const home = homes.get(value);
    return (
      value.kind === 'constant' || (home !== undefined && value.type !== VOID && dominators.dominates(home, block))
    );
  };

  for (const block of dominators.graph.blocks) {
    const define = (value: Value): void => {
      if (homes.has(value)) fail(block, 'a value is defined twice');
      homes.set(value, block);
    };
    const checkUses = (values: Value[], user?: Instruction): void => {
      if (!values.every((value) => isAvailable(value, block))) fail(block, 'a use is not dominated by its value', user);
    };
    block.parameters.forEach(define);
    for (const instruction of block.instructions) {
      checkUses(instruction.operands, instruction);
      if (instruction.kind === 'slot' && block !== fn.blocks[0]) fail(block, 'not in the entry block', instruction);
      if (!isWellTyped(instruction, module)) {
        fail(block, `cannot take (${typeNames(instruction.operands)}) and give ${instruction.type.name}`, instruction);
      }
      define(instruction);
    }
    const { kind, operands, edges } = block.terminator;
    const results = fn.result === VOID ? [] : [fn.result];
    checkUses(operands);
    if (!haveTypes(operands, { jump: [], branch: [I1], return: results, trap: [] }[kind])) {
      fail(block, `${kind} cannot take (${typeNames(operands)})`);
    }
    if (edges.length !== EDGE_COUNTS[kind]) fail(block, `${kind} has ${edges.length} edges`);
    for (const { target, args } of edges) {
      checkUses(args);
      if (!listed.has(target)) fail(block, 'an edge leaves the function');
      if (target === fn.blocks[0]) fail(block, 'an edge leads to the entry block');
      if (!haveTypes(args, typesOf(target.parameters))) {
        fail(block, `an edge passes (${typeNames(args)}) for (${typeNames(target.parameters)})`);
      }
    }
  }
}

const EDGE_COUNTS = { jump: 1, branch: 2, return: 0, trap: 0 };

function typesOf(values: readonly Value[]): Type[] {
  return values.map(({ type }) => type);
}

function typeNames(values: readonly Value[]): string {
  return values.map(({ type }) => type.name).join(', ');
}

function haveTypes(values: readonly Value[], types: readonly Type[]): boolean {
  return values.length === types.length && values.every((value, index) => value.type === types[index]);
}

function isOf(family: 'integer' | 'word' | 'bits' | 'float' | 'memory', type: Type): boolean {
  if (type === VOID || (type.bits === 1 && family !== 'bits')) return false;
  if (family === 'word') return type.element === 'i32';
  return family === 'memory' || type.isFloat === (family === 'float');
}

export function isWellTyped(instruction: Instruction, module?: IrModule): boolean {
  const { type, operands } = instruction;
  const [first = VOID, second = VOID, third = VOID] = typesOf(operands);
  const is = (result: Type, ...types: Type[]): boolean => type === result && haveTypes(operands, types);
  switch (instruction.kind) {
    case 'binary':
      return is(type, type, type) && isOf(BINARY_OPS[instruction.op].on, type);
    case 'unary':
      return is(type, type) && isOf(UNARY_OPS[instruction.op].on, type);
    case 'compare':
      return isOf(COMPARE_OPS[instruction.op].on, first) && is(typeOf('i1', first.lanes), first, first);
    case 'convert':
      return is(type, first) && isConversion(instruction, first);
    case 'bitcast':
      return is(type, first) && isOf('memory', type) && isOf('memory', first) && byteSize(type) === byteSize(first);
    case 'select':
      return is(type, I1, type, type) || is(type, typeOf('i1', type.lanes), type, type);
    case 'shuffle': {
      const length = operands.reduce((sum, operand) => sum + operand.type.lanes, 0);
      return (
        type.lanes === instruction.picks.length &&
        operands.every((operand) => operand.type.element === type.element) &&
        arePicks(instruction.picks, length)
      );
    }
    case 'lookup': {
      const table = withLanes(type, (Math.ceil(byteSize(type) / 16) * 128) / type.bits);
      return isOf('memory', type) && type.lanes > 1 && is(type, table, integerType(type.bits, type.lanes));
    }
    case 'exchange':
      return is(type, type, I32) && isOf('memory', type);
    case 'ballot':
      return is(withLanes(I32, 2), I1);
    case 'combine': {
      const cluster = instruction.name === 'reduce' ? [I32] : [];
      return is(type, type, ...cluster) && type.lanes === 1 && isOf(COMBINE_OPS[instruction.op].on, type);
    }
    case 'reduce':
      return first.bits === 1 && (instruction.op === 'bitmask' ? is(I32, first) && first.lanes <= 32 : is(I1, first));
    case 'load':
      return is(type, I32) && isOf('memory', type);
    case 'store':
      return is(VOID, I32, second) && isOf('memory', second);
    case 'gather':
      return is(type, I32, withLanes(I32, type.lanes)) && isOf('memory', type);
    case 'scatter':
      return is(VOID, I32, withLanes(I32, third.lanes), third) && isOf('memory', third);
    case 'atomic': {
      const word = instruction.op === 'store' ? second : type;
      const values = instruction.op === 'load' ? [] : instruction.op === 'cmpxchg' ? [word, word] : [word];
      const isWide = word === I32 || word === I64 || (word.name === 'i16' && isAmong(ATOMIC_MOVES, instruction.op));
      return isWide && is(instruction.op === 'store' ? VOID : word, I32, ...values);
    }
    case 'note':
      return instruction.op === 'copy' ? is(I32, I32, I32) : is(I32, I32);
    case 'fence':
    case 'barrier':
    case 'rendezvous':
      return is(VOID);
    case 'query':
      return is(I32) && [0, 1, 2].includes(instruction.dimension);
    case 'slot':
    case 'address':
    case 'base':
      return is(I32);
    case 'call': {
      const callee = module?.functions.get(instruction.callee);
      return !callee || is(callee.result, ...typesOf(parametersOf(callee)));
    }
    case 'map': {
      const callee = module?.functions.get(instruction.callee);
      if (!callee) return operands.every((operand) => operand.type.lanes === type.lanes);
      const parameters = parametersOf(callee).map((parameter) => withLanes(parameter.type, type.lanes));
      return callee.elementwise === true && is(withLanes(callee.result, type.lanes), ...parameters);
    }
  }
}

function arePicks(picks: readonly number[], length: number): boolean {
  return picks.every((pick) => Number.isInteger(pick) && pick >= 0 && pick < length);
}

function isConversion({ op, type }: InstructionOf<'convert'>, source: Type): boolean {
  const { from, to } = CONVERT_OPS[op];
  if (!isOf(from, source) || !isOf(to, type) || source.lanes !== type.lanes) return false;
  if (op === 'trunc') return type.bits < source.bits;
  if (op === 'zext' || op === 'sext') return type.bits > source.bits;
  return op !== 'fconvert' || type.bits !== source.bits;
}
