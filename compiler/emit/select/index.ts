// Instruction selection: one IR function to a graph of WebAssembly instructions. The function is left unchanged.
import { Builder, newFunction } from '../../ir/builder.ts';
import { Dominators } from '../../ir/flow/dominators.ts';
import { FlowGraph } from '../../ir/flow/graph.ts';
import { type Block, type Edge, type Instruction, type InstructionOf, type IrFunction } from '../../ir/nodes.ts';
import { BASES, type BaseName } from '../../ir/opcodes.ts';
import { VOID } from '../../ir/types.ts';
import { expand } from '../expand/index.ts';
import { Graph, NO_RESULT, type Node, type ResultType } from '../graph.ts';
import { selectBinary, selectCompare, selectSelect, selectUnary } from './arithmetic.ts';
import { selectBitcast, selectConvert } from './conversions.ts';
import { selectReduce } from './logic.ts';
import { chooseMaskWidths } from './mask-widths.ts';
import { selectAtomic, selectGather, selectLoad, selectScatter, selectStore } from './memory.ts';
import { CALL_MASK_BITS, partTypes } from './parts.ts';
import { selectShuffle } from './shuffles.ts';
import { Values } from './values.ts';

interface Move {
  readonly parameter: Node;
  readonly value: Node;
}

export interface SelectedFunction {
  readonly graph: Graph;
  readonly parameters: readonly Node[];
  readonly result: ResultType;
  /** The condition or the results of each block's terminator. */
  readonly operands: ReadonlyMap<Block, readonly Node[]>;
  readonly moves: ReadonlyMap<Edge, readonly Move[]>;
}

interface Context {
  readonly values: Values;
  /** Takes the instructions of an expansion, until they are selected in their turn. */
  readonly scratch: Builder;
  readonly bases: readonly Node[] | undefined;
}

/** An entry point is given the bases, and leaves those that other functions read, `published`, in globals. */
export function select(fn: IrFunction, published: readonly BaseName[] | undefined): SelectedFunction {
  const flow = new FlowGraph(fn);
  const graph = new Graph(new Dominators(flow));
  const values = new Values(graph, chooseMaskWidths(flow.blocks, graph.loops));
  for (const block of flow.blocks) {
    for (const parameter of block.parameters) {
      const parts = partTypes(parameter.type, values.maskBits(parameter)).map((type) => graph.parameter(type, block));
      values.define(parameter, parts);
    }
  }
  const { parameters } = graph.current;
  for (const name of published ?? []) {
    const args = [parameters[BASES.indexOf(name)]];
    graph.fixed({ op: 'global.set', type: NO_RESULT, args, literal: name, effect: 'writes' });
  }

  const scratch = new Builder(newFunction(fn.name, [], VOID));
  const context = { values, scratch, bases: published && parameters };
  const operands = new Map<Block, readonly Node[]>();
  const moves = new Map<Edge, readonly Move[]>();
  for (const block of flow.blocks) {
    graph.current = graph.placeOf(block);
    for (const instruction of block.instructions) {
      graph.at = instruction.at;
      expandAndSelect(context, instruction);
    }
    const { terminator } = block;
    graph.at = terminator.at;
    operands.set(block, terminator.operands.length > 0 ? values.parts(terminator.operands[0]) : []);
    for (const edge of terminator.edges) moves.set(edge, selectMoves(values, edge));
  }
  return { graph, parameters, result: resultType(fn.result), operands, moves };
}

const resultTypes = new Map<Instruction['type'], ResultType>();

/** Lists of types are interned, so that the calls in a function can share their locals. */
function resultType(type: Instruction['type']): ResultType {
  const types = partTypes(type, CALL_MASK_BITS);
  const result = resultTypes.get(type) ?? (types.length === 1 ? types[0] : types);
  resultTypes.set(type, result);
  return result;
}

function selectMoves(values: Values, { target, args }: Edge): Move[] {
  const { graph } = values;
  const home = graph.placeOf(target);
  return target.parameters.flatMap((whole, position) => {
    const bits = values.maskBits(whole);
    const parts = values.parts(args[position], bits);
    return values.parts(whole, bits).flatMap((parameter, index) => {
      let value = parts[index];
      if (value === parameter) return [];
      // Moves are made one after another, so another of the target's parameters is read before any is written.
      if (value.op === 'parameter' && value.place === home)
        value = graph.fixed({ op: 'copy', type: value.type, args: [value] });
      parameter.args.push(value);
      return [{ parameter, value }];
    });
  });
}

function expandAndSelect(context: Context, instruction: Instruction): void {
  const { values, scratch } = context;
  const replacement = expand(scratch, instruction);
  if (!replacement) return values.define(instruction, selectInstruction(context, instruction));
  for (const step of scratch.block.instructions.splice(0)) expandAndSelect(context, step);
  values.alias(instruction, replacement);
}

function selectInstruction({ values, bases }: Context, instruction: Instruction): readonly Node[] {
  const { graph } = values;
  switch (instruction.kind) {
    case 'binary':
      return selectBinary(values, instruction);
    case 'unary':
      return selectUnary(values, instruction);
    case 'compare':
      return selectCompare(values, instruction);
    case 'convert':
      return selectConvert(values, instruction);
    case 'bitcast':
      return selectBitcast(values, instruction);
    case 'select':
      return selectSelect(values, instruction);
    case 'shuffle':
      return selectShuffle(values, instruction);
    case 'reduce':
      return [selectReduce(values, instruction)];
    case 'load':
      return selectLoad(values, instruction);
    case 'gather':
      return selectGather(values, instruction);
    case 'store':
      selectStore(values, instruction);
      return [];
    case 'scatter':
      selectScatter(values, instruction);
      return [];
    case 'atomic':
      return [selectAtomic(values, instruction)];
    case 'fence':
      return [graph.fixed({ op: 'atomic.fence', type: NO_RESULT, args: [], effect: 'writes' })];
    case 'base': {
      const { name } = instruction;
      return [bases?.[BASES.indexOf(name)] ?? graph.fixed({ op: 'global.get', type: 'i32', args: [], literal: name })];
    }
    case 'call':
      return selectCall(values, instruction);
    case 'barrier':
    case 'rendezvous':
    case 'exchange':
    case 'query':
    case 'slot':
    case 'address':
    case 'map':
      throw new Error(`a ${instruction.kind} instruction reached the code generator`);
  }
}

function selectCall(values: Values, instruction: InstructionOf<'call'>): Node[] {
  const { graph } = values;
  const type = resultType(instruction.type);
  const args = instruction.operands.flatMap((operand) => values.parts(operand));
  const call = graph.fixed({ op: 'call', type, args, literal: instruction.callee, effect: 'writes' });
  return typeof type === 'string'
    ? [call]
    : type.map((part, index) => graph.pure('tuple.extract', part, [call], [index]));
}
