// Finds reads of private and local memory that nothing has written. Kernels often make such a read and drop what it
// gives, as at the edge of a tile. So each value carries its origins, and the read is reported only when the value is
// used: for a branch, an address or a divisor, or to be written where it outlives the launch.
import { accessedType } from '../ir/accesses.ts';
import { Builder } from '../ir/builder.ts';
import { int32, zero } from '../ir/constants.ts';
import { type Block, type Instruction, type IrFunction, type Value, newParameter, parametersOf } from '../ir/nodes.ts';
import { rewriteInstructions } from '../ir/rewrite.ts';
import { I32, VOID, byteSize, withLanes } from '../ir/types.ts';
import { instructionsOf } from '../ir/uses.ts';
import { isDivision } from './division.ts';
import { combineLanes, deriveOrigins, originType, passesOrigins } from './origins.ts';
import { TRUSTED } from './shadows.ts';
import { spread } from './spread.ts';
import { type Checked, type Subject, builtinOf, callChecker, calleeOf, isChecked } from './support.ts';
import type { Shadows } from './trace.ts';

/** The checkers take these numbers of origins. */
const CHECKED_LANES = [1, 4, 16];

export function checkUnwritten(subject: Subject, shadows: Shadows): void {
  const instructions = [...subject.functions].flatMap(instructionsOf);
  const hasLocalMemory =
    [...subject.module.variables.values()].some(({ space, label }) => space === 'local' && label) ||
    [...subject.functions].some(({ kernel }) => kernel?.parameters.some(({ kind }) => kind === 'local'));
  if (!hasLocalMemory && !instructions.some((each) => each.kind === 'note' && each.op === 'unset')) return;
  const follower = new Follower(subject, shadows, instructions);
  for (const fn of subject.functions) follower.follow(fn);
}

/** The loads and stores of a copy of an aggregate. Its note has passed on what was unwritten. */
function isCopying(access: Checked): boolean {
  const load = access.kind === 'store' ? access.operands[1] : access;
  if (load.kind !== 'load') return false;
  let [address] = load.operands;
  while (address.kind === 'binary' && address.op === 'add') [address] = address.operands;
  return address.kind === 'note' && address.op === 'copy';
}

class Follower {
  private readonly subject: Subject;
  private readonly shadows: Shadows;
  /** The values that may have an origin, and the functions whose results may. */
  private readonly doubtful: ReadonlySet<Value | IrFunction>;
  private readonly origins = new Map<Value, Value>();
  /** For each block, the positions of the parameters whose origins follow as further parameters. */
  private readonly positions = new Map<Block, number[]>();

  constructor(subject: Subject, shadows: Shadows, instructions: readonly Instruction[]) {
    this.subject = subject;
    this.shadows = shadows;
    const reads = instructions.filter((each) => isChecked(each) && each.type !== VOID && this.isWatched(each));
    this.doubtful = spread(subject, reads, (each) => each.kind === 'note' || passesOrigins(each));
  }

  /** Its callees must have been followed. A function gives the origins of its result through a last parameter. */
  follow(fn: IrFunction): void {
    for (const block of fn.blocks) this.addParameters(block);
    const resultTo = this.doubtful.has(fn) ? newParameter(I32) : undefined;
    if (resultTo) parametersOf(fn).push(resultTo);
    rewriteInstructions(fn, (instruction, builder) => this.visit(instruction, builder));

    const builder = new Builder(fn);
    for (const block of fn.blocks) {
      const { kind, operands, edges, at } = block.terminator;
      [builder.block, builder.at] = [block, at];
      for (const { target, args } of edges) this.addArguments(args, target);
      if (kind === 'branch') this.use(builder, operands[0]);
      if (kind === 'return' && resultTo) builder.store('private', resultTo, this.originsOf(operands[0]));
    }
  }

  private readonly originsOf = (value: Value): Value => this.origins.get(value) ?? zero(originType(value));

  private isWatched(access: Checked): boolean {
    const isShortLived = access.space !== 'global' && access.space !== 'constant';
    return isShortLived && this.shadows.get(access) !== TRUSTED && !isCopying(access);
  }

  private addParameters(block: Block): void {
    const { parameters } = block;
    const positions = parameters.flatMap((parameter, index) => (this.doubtful.has(parameter) ? index : []));
    this.positions.set(block, positions);
    for (const parameter of positions.map((position) => parameters[position])) {
      const origins = newParameter(originType(parameter));
      this.origins.set(parameter, origins);
      parameters.push(origins);
    }
  }

  private addArguments(args: Value[], target: Block): void {
    for (const position of this.positions.get(target) ?? []) args.push(this.originsOf(args[position]));
  }

  /** A vector that is written out with only some of its components set is like a struct with a spare member. */
  private use(builder: Builder, value: Value, lanes: 'umin' | 'umax' = 'umax'): void {
    const origins = this.origins.get(value);
    if (origins) callChecker(builder, 'use', [this.subject.sites.here(builder), combineLanes(builder, lanes, origins)]);
  }

  /** Puts the instruction back itself, since its origins come after it. */
  private visit(instruction: Instruction, builder: Builder): 'drop' {
    const { operands } = instruction;
    const callee = calleeOf(instruction, this.subject);
    if (callee) this.addArguments(operands, callee.blocks[0]);
    const result = callee && this.doubtful.has(callee) && builder.slot(byteSize(originType(instruction)), 4);
    if (result) operands.push(result);
    if (isChecked(instruction)) this.use(builder, operands[0]);
    else if (isDivision(instruction)) this.use(builder, operands[1], 'umin');
    else if (/^write_image/.test(builtinOf(instruction, this.subject) ?? '')) {
      for (const operand of operands) this.use(builder, operand, 'umin');
    }
    builder.block.instructions.push(instruction);

    let origins: Value | undefined;
    if (result) origins = builder.load(originType(instruction), 'private', result);
    else if (isChecked(instruction)) origins = this.access(builder, instruction);
    else if (instruction.kind === 'note') origins = this.note(builder, instruction);
    else if (instruction.kind === 'slot' && this.subject.written.has(instruction)) {
      callChecker(builder, 'reserve', [instruction, int32(instruction.size)]);
    } else if (this.doubtful.has(instruction)) origins = deriveOrigins(builder, instruction, this.originsOf);
    if (origins) this.origins.set(instruction, origins);
    return 'drop';
  }

  private note(builder: Builder, note: Instruction & { readonly kind: 'note' }): Value | undefined {
    const { op, operands, size } = note;
    if (op === 'unset') callChecker(builder, 'declare', [operands[0], int32(size)]);
    const shadow = op === 'copy' && this.shadows.get(note);
    if (shadow) callChecker(builder, 'copy', [this.subject.sites.here(builder), shadow, ...operands, int32(size)]);
    return this.origins.get(operands[0]);
  }

  private access(builder: Builder, access: Checked): Value | undefined {
    const [address, ...values] = access.operands;
    const shadow = this.shadows.get(access);
    if (!shadow || shadow === TRUSTED || isCopying(access)) return undefined;
    const isAtomic = access.kind === 'atomic';
    if (isAtomic || !this.isWatched(access)) values.forEach((value) => this.use(builder, value, 'umin'));
    if (!this.isWatched(access)) return undefined;

    const { lanes, bits } = accessedType(access);
    const padded = CHECKED_LANES.find((each) => each >= lanes) ?? lanes;
    const resize = (origins: Value, length: number): Value =>
      length === origins.type.lanes
        ? origins
        : builder.shuffle(
            [origins],
            Array.from({ length }, (_, lane) => Math.min(lane, lanes - 1)),
          );
    const [site, extent] = [this.subject.sites.here(builder), [address, int32(lanes), int32(bits / 8)]];
    const read =
      access.type === VOID
        ? undefined
        : resize(callChecker(builder, `load${padded}`, [site, shadow, ...extent], withLanes(I32, padded)), lanes);
    if (access.kind === 'load' || (isAtomic && access.op === 'load')) return read;
    if (isAtomic && read && access.op !== 'xchg') callChecker(builder, 'use', [site, read]);
    callChecker(builder, 'store', [site, ...extent, isAtomic ? int32(0) : resize(this.originsOf(values[0]), padded)]);
    return read;
  }
}
