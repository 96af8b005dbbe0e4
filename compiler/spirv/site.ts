// One instruction as its handler sees it: checked access to its operands, and the place to build at.
import { Builder } from '../ir/builder.ts';
import type { Instruction as IrInstruction, Operation, Value } from '../ir/nodes.ts';
import type { Space } from '../ir/opcodes.ts';
import type { Type as IrType } from '../ir/types.ts';
import { isWellTyped } from '../ir/verify.ts';
import type { Memory } from '../lower/memory.ts';
import type { Instruction } from './binary.ts';
import { type Module, integerOf, typeWithId } from './module.ts';
import { invalid } from './refusal.ts';
import { type Type, VOID, expectKind, irType } from './types.ts';

export interface Operand {
  readonly type: Type;
  readonly value: Value;
  /** Where an aggregate lies, if not in private memory. It is never changed there. */
  readonly space?: Space;
  /** What a pointer pointed at before it was cast. */
  readonly object?: Type;
}

/** The IR's own rules do most of the checking of operand types. */
export class CheckedBuilder extends Builder {
  override append(operation: Operation, type: IrType, operands: Value[]): IrInstruction {
    const instruction = super.append(operation, type, operands);
    if (isWellTyped(instruction)) return instruction;
    return invalid(`the instruction cannot take (${operands.map((operand) => operand.type.name).join(', ')})`);
  }
}

/** Where instructions are translated: a function, or the expression of a specialisation constant. */
export interface Scope {
  readonly module: Module;
  readonly builder: Builder;
  operand(id: number): Operand;
}

/** A bare value has the instruction's result type. */
export type Handler = (site: Site) => Value | Operand | undefined;

/** By the name of the instruction. */
export type Handlers = Readonly<Record<string, Handler>>;

/** Makes a handler of each row of a table. */
export function handlersFor<Row>(
  table: Readonly<Record<string, Row>>,
  handle: (site: Site, row: Row) => ReturnType<Handler>,
): Handlers {
  return Object.fromEntries(Object.entries(table).map(([name, row]) => [name, (site: Site) => handle(site, row)]));
}

/** Operands count from the first after the result. */
export class Site {
  readonly scope: Scope;
  readonly module: Module;
  readonly builder: Builder;
  /** The result's id and type. Without a result, they are 0 and void. */
  readonly id: number;
  readonly type: Type;
  readonly count: number;
  readonly #instruction: Instruction;
  readonly #first: number;

  /** `first` is the word at which the operands start. If there are any before it, they begin with the result. */
  constructor(scope: Scope, instruction: Instruction, first: number) {
    this.scope = scope;
    this.module = scope.module;
    this.builder = scope.builder;
    this.id = first > 0 ? instruction.word(1) : 0;
    this.type = first > 0 ? typeWithId(scope.module, instruction.word(0)) : VOID;
    this.count = instruction.words.length - first;
    this.#instruction = instruction;
    this.#first = first;
  }

  get irType(): IrType {
    return irType(this.type);
  }

  /** The same instruction without its first operands. */
  after(count: number): Site {
    return new Site(this.scope, this.#instruction, this.#first + count);
  }

  literal(index: number): number {
    return this.#instruction.word(this.#first + index);
  }

  literals(from: number): number[] {
    return this.#instruction.wordsFrom(this.#first + from);
  }

  /** An operand that is the id of a constant. */
  integer(index: number): number {
    return Number(integerOf(this.module, this.literal(index)));
  }

  operand(index: number): Operand {
    return this.scope.operand(this.literal(index));
  }

  operands(from = 0): Operand[] {
    return this.literals(from).map((id) => this.scope.operand(id));
  }

  value(index: number): Value {
    return this.operand(index).value;
  }

  /** What a pointer operand points at. */
  memory(index: number, volatile = false): Memory & { readonly type: Type } {
    const { type, value } = this.operand(index);
    const { space, target } = expectKind(type, 'pointer');
    return { address: value, space, volatile, type: target };
  }
}
