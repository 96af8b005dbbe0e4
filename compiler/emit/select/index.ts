// Instruction selection: one IR function to a graph of WebAssembly instructions. The function is left unchanged.
import { LAUNCH } from '../../../runtime/format/launch.ts';
import type { Analyses } from '../../analysis/index.ts';
import { isShared, reservesLowAddresses } from '../../analysis/memory/guarantees.ts';
import { Builder, newFunction } from '../../ir/builder.ts';
import { type Block, type Edge, type Instruction, type IrModule, type Value, parametersOf } from '../../ir/nodes.ts';
import { BASES, type BaseName } from '../../ir/opcodes.ts';
import { VOID } from '../../ir/types.ts';
import { expand } from '../expand/index.ts';
import { Graph, NO_RESULT, type Node, type ResultType } from '../graph.ts';
import { anchorOffsets } from './anchors.ts';
import { selectBinary, selectCompare, selectSelect, selectUnary } from './arithmetic.ts';
import { receiveArguments, resultType, selectCall } from './calls.ts';
import { selectBitcast, selectConvert } from './conversions.ts';
import { findContractibleProducts, selectContraction, selectFused } from './fused.ts';
import { selectReduce } from './logic.ts';
import { chooseMaskWidths } from './mask-widths.ts';
import { selectAtomic, selectGather, selectLoad, selectScatter, selectStore } from './memory.ts';
import { partTypes } from './parts.ts';
import { selectLookup, selectShuffle } from './shuffles.ts';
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
  readonly rareEdges: ReadonlySet<Edge>;
}

interface Context {
  readonly values: Values;
  readonly module: IrModule;
  readonly products: ReadonlySet<Value>;
  /** Takes the instructions of an expansion, until they are selected in their turn. */
  readonly scratch: Builder;
  readonly bases: readonly Node[] | undefined;
}

interface SelectOptions {
  /** An entry point is given the bases, and leaves these, which other functions read, in globals. */
  readonly published: readonly BaseName[] | undefined;
  readonly mayContract: boolean;
}

export function select(analyses: Analyses, { published, mayContract }: SelectOptions): SelectedFunction {
  const { fn, module, loops, graph: flow } = analyses;
  const graph = new Graph(loops);
  const values = new Values(graph, chooseMaskWidths(flow.blocks, graph.loops));
  const parameters = receiveArguments(values, parametersOf(fn));
  for (const block of flow.blocks.slice(1)) {
    for (const parameter of block.parameters) {
      const parts = partTypes(parameter.type, values.maskBits(parameter)).map((type) => graph.parameter(type, block));
      values.define(parameter, parts);
    }
  }
  for (const name of published ?? []) {
    const args = [parameters[BASES.indexOf(name)]];
    graph.fixed({ op: 'global.set', type: NO_RESULT, args, literal: name, effect: 'writes' });
  }

  const scratch = new Builder(newFunction(fn.name, [], VOID));
  const products = mayContract ? findContractibleProducts(fn) : new Set<Value>();
  const context = { values, module, products, scratch, bases: published && parameters };
  const operands = new Map<Block, readonly Node[]>();
  const moves = new Map<Edge, readonly Move[]>();
  for (const block of flow.blocks) {
    graph.current = graph.segmentOf(block);
    for (const instruction of block.instructions) {
      graph.at = instruction.at;
      expandAndSelect(context, instruction);
    }
    const { terminator } = block;
    graph.at = terminator.at;
    operands.set(block, terminator.operands.length > 0 ? values.parts(terminator.operands[0]) : []);
    for (const edge of terminator.edges) moves.set(edge, selectMoves(values, edge));
  }
  if (!reservesLowAddresses(module))
    anchorOffsets(graph, flow.blocks, new Set(BASES.map((name) => baseOf(context, name))));
  return { graph, parameters, result: resultType(fn.result), operands, moves, rareEdges: analyses.rareEdges };
}

function selectMoves(values: Values, { target, args }: Edge): Move[] {
  const { graph } = values;
  const home = graph.segmentOf(target);
  return target.parameters.flatMap((whole, position) => {
    const bits = values.maskBits(whole);
    const parts = values.parts(args[position], bits);
    return values.parts(whole, bits).flatMap((parameter, index) => {
      let value = parts[index];
      if (value === parameter) return [];
      // Moves are made one after another, so another of the target's parameters is read before any is written.
      if (value.op === 'parameter' && value.segment === home)
        value = graph.fixed({ op: 'copy', type: value.type, args: [value] });
      parameter.args.push(value);
      return [{ parameter, value }];
    });
  });
}

function expandAndSelect(context: Context, instruction: Instruction): void {
  const { values, scratch } = context;
  const replacement = expand(scratch, instruction, context.module);
  if (!replacement) return values.define(instruction, selectInstruction(context, instruction));
  for (const step of scratch.block.instructions.splice(0)) expandAndSelect(context, step);
  values.alias(instruction, replacement);
}

function baseOf({ values, bases }: Context, name: BaseName): Node {
  return (
    bases?.[BASES.indexOf(name)] ?? values.graph.atEntry({ op: 'global.get', type: 'i32', args: [], literal: name })
  );
}

function selectInstruction(context: Context, instruction: Instruction): readonly Node[] {
  const { values } = context;
  const { graph } = values;
  switch (instruction.kind) {
    case 'binary':
      return selectContraction(values, instruction, context.products) ?? selectBinary(values, instruction);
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
    case 'lookup':
      return selectLookup(values, instruction);
    case 'reduce':
      return [selectReduce(values, instruction)];
    case 'load':
      return selectLoad(values, instruction, context.module);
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
      if (!isShared(context.module, 'global')) return [];
      return [graph.fixed({ op: 'atomic.fence', type: NO_RESULT, args: [], effect: 'writes' })];
    case 'base':
      return [baseOf(context, instruction.name)];
    case 'address': {
      const data = graph.atEntry({
        op: 'i32.load',
        type: 'i32',
        args: [baseOf(context, 'launch')],
        immediates: [LAUNCH.data],
      });
      const offset = graph.atEntry({ op: 'variable', type: 'i32', args: [], literal: instruction.symbol });
      return [graph.i32('i32.add', data, offset)];
    }
    case 'call':
      return context.module.functions.get(instruction.callee)?.fused
        ? [selectFused(values, instruction)]
        : selectCall(values, instruction);
    case 'barrier':
    case 'rendezvous':
    case 'exchange':
    case 'ballot':
    case 'combine':
    case 'query':
    case 'slot':
    case 'note':
    case 'map':
      throw new Error(`a ${instruction.kind} instruction reached the code generator`);
  }
}
