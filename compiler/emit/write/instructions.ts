// Makes the Binaryen expression for one instruction.
import binaryen from 'binaryen';
import { range } from '../../ir/types.ts';
import type { Op } from '../code.ts';
import { ALL_ONES, type ResultType } from '../graph.ts';
import { TWO_SPELLINGS } from './relaxed.ts';

export type Expression = binaryen.ExpressionRef;
type Make = (node: Op, args: Expression[]) => Expression;
type Method = (...args: (number | readonly number[])[]) => Expression;

/** The IR promises no alignment. */
const ALIGNMENT = 1;
const WORD = 0xffff_ffffn;

export function binaryenType(type: ResultType): binaryen.Type {
  return typeof type === 'string' ? binaryen[type] : binaryen.createType(type.map(binaryenType));
}

export class Instructions {
  private readonly module: binaryen.Module;
  private readonly offsets: ReadonlyMap<string, number>;
  private readonly makers = new Map<string, Make>();
  private readonly respellings: (() => void)[] = [];
  private readonly globals = new Set<string>();

  /** `offsets` are those of the program's variables. */
  constructor(module: binaryen.Module, offsets: ReadonlyMap<string, number>) {
    this.offsets = offsets;
    this.module = module;
  }

  make(node: Op, args: Expression[]): Expression {
    let make = this.makers.get(node.op);
    if (!make) this.makers.set(node.op, (make = this.makerFor(node.op)));
    return make(node, args);
  }

  /** Declares a global when it is first named. */
  private global(name: string, type: ResultType): string {
    if (!this.globals.has(name))
      this.module.addGlobal(
        name,
        binaryenType(type),
        true,
        type === 'v128' ? this.wholeVector(0n) : this.constant(type, 0n),
      );
    this.globals.add(name);
    return name;
  }

  /** Changes all that has been made to its relaxed spelling, and gives whether anything has one. */
  relax(): boolean {
    for (const respell of this.respellings) respell();
    return this.respellings.length > 0;
  }

  private makerFor(op: string): Make {
    const { module } = this;
    const spellings = TWO_SPELLINGS[op];
    if (spellings) {
      return ({ literal }, args) => {
        // A block without a name is not written, and holds the place.
        const holder = module.block(null, [spellings.plain(module, args, literal)], binaryen.v128);
        this.respellings.push(() =>
          Reflect.get(binaryen, 'Block').setChildAt(holder, 0, spellings.relaxed(module, args)),
        );
        return holder;
      };
    }
    switch (op) {
      case 'constant':
        return ({ type, literal }) => this.constant(type, BigInt(literal ?? 0));
      case 'variable':
        return ({ literal }) => module.i32.const(this.offsets.get(String(literal)) ?? 0);
      case 'local.get':
        return ({ immediates, type }) => module.local.get(immediates[0], binaryenType(type));
      case 'local.set':
        return ({ immediates }, [value]) => module.local.set(immediates[0], value);
      case 'local.tee':
        return ({ immediates, type }, [value]) => module.local.tee(immediates[0], value, binaryenType(type));
      case 'select':
        return (_, [ifTrue, ifFalse, condition]) => module.select(condition, ifTrue, ifFalse);
      case 'br':
        return ({ literal }, [condition]) => module.br(String(literal), condition);
      case 'return':
        return (_, results) => module.return(results.length > 1 ? module.tuple.make(results) : results[0]);
      case 'call':
        return ({ literal, type }, args) => module.call(String(literal), args, binaryenType(type));
      case 'global.get':
        return ({ literal, type }) => module.global.get(this.global(String(literal), type), binaryenType(type));
      case 'global.set':
        return ({ literal, type }, [value]) => module.global.set(this.global(String(literal), type), value);
    }
    const method = this.method(op);
    if (op === 'i8x16.shuffle') return ({ immediates }, [left, right]) => method(left, right, immediates);
    if (/\.atomic\./.test(op)) return ({ immediates }, args) => method(immediates[0], ...args);
    if (/\.(load|store)\d+_lane/.test(op)) {
      return ({ immediates: [offset, lane] }, [address, vector]) => method(offset, ALIGNMENT, lane, address, vector);
    }
    if (/\.(load|store)/.test(op)) return ({ immediates }, args) => method(immediates[0], ALIGNMENT, ...args);
    if (/extract|replace/.test(op)) return ({ immediates }, [whole, ...args]) => method(whole, immediates[0], ...args);
    return (_, args) => method(...args);
  }

  /** Binaryen's API is a tree of objects with a function for each instruction, which its types cannot index by path. */
  private method(op: string): Method {
    const found = op.split('.').reduce<unknown>((holder, name) => Reflect.get(Object(holder), name), this.module);
    if (typeof found !== 'function') throw new Error(`WebAssembly has no instruction ${op}`);
    return found as Method;
  }

  private constant(type: ResultType, bits: bigint): Expression {
    const { module } = this;
    switch (type) {
      case 'i32':
        return module.i32.const(Number(BigInt.asIntN(32, bits)));
      case 'f32':
        return module.f32.const_bits(Number(BigInt.asIntN(32, bits)));
      case 'i64':
        return module.i64.const(BigInt.asIntN(64, bits));
      case 'f64':
        return module.f64.const_bits(BigInt.asIntN(64, bits));
      default:
        // A splat is less than half as long. Engines make all ones in one instruction only if they see it.
        if (bits === (bits & WORD) * (ALL_ONES / WORD) && bits !== ALL_ONES)
          return module.i32x4.splat(this.constant('i32', bits));
        return this.wholeVector(bits);
    }
  }

  private wholeVector(bits: bigint): Expression {
    return this.module.v128.const(range(16).map((byte) => Number((bits >> BigInt(8 * byte)) & 0xffn)));
  }
}
