// What there is to say about an instruction, in the words of the source.
import { goesByLane } from '../../analysis/costs.ts';
import { Accesses } from '../../analysis/uniformity/accesses.ts';
import type { Divergence } from '../../analysis/uniformity/divergence.ts';
import { type Access, isAccess } from '../../ir/accesses.ts';
import { type Instruction, type InstructionOf, operationName } from '../../ir/nodes.ts';
import { DIVISIONS } from '../../ir/opcodes.ts';
import { instructionsOf } from '../../ir/uses.ts';
import type { Callee, Location } from '../../source/location.ts';
import { adviceOnBuiltIn } from './built-ins.ts';

export interface Remark {
  readonly kind: 'built-in' | 'fma' | 'double' | 'division' | 'by-lane' | 'gather' | 'scatter' | 'atomic' | 'scalar';
  readonly message: string;
  readonly advice: string;
}

const DOUBLE: Remark = {
  kind: 'double',
  message: 'double: this line converts between float and double, and computes in double',
  advice: 'if float is precise enough, write constants as 0.1f, or pass -cl-single-precision-constant',
};

const FMA: Remark = {
  kind: 'fma',
  message: 'fma: done in software on a host without relaxed SIMD, such as Node 20',
  advice: 'write mad or a * b + c if the product may be rounded',
};

const FLOAT_DIVISION: Remark = {
  kind: 'division',
  message: "floating '/': a division takes several times as long as a product",
  advice: 'multiply by the reciprocal of a divisor that is used again, as -cl-fast-relaxed-math does',
};

const CONVERSION = 'conversion between 64-bit integers and floating types';

/** The operations that `goesByLane`, apart from divisions. */
const SPELLINGS: Partial<Record<string, string>> = {
  shl: "64-bit '<<' by a count that differs between work-items",
  lshr: "64-bit '>>' by a count that differs between work-items",
  ashr: "64-bit '>>' by a count that differs between work-items",
  rotl: '64-bit rotation by a count that differs between work-items',
  clz: '64-bit clz',
  ctz: '64-bit ctz',
};

/** The built-ins that are no more than an access. */
const ACCESSORS = /^v(load|store)\d+$/;

export const lineOf = (at: Location | undefined): string => `${at?.file.name}:${at?.line}`;

function builtInAt({ at }: Instruction): Callee | undefined {
  return at?.callee?.isBuiltIn ? at.callee : undefined;
}

/** For the instructions of one version. */
export class Remarks {
  private readonly divergence: Divergence;
  private readonly accesses: Accesses;
  /** The lines that go between `float` and `double`. A kernel that is all in `double` means to be. */
  private readonly mixedLines: ReadonlySet<string>;

  constructor(divergence: Divergence) {
    this.divergence = divergence;
    this.accesses = new Accesses(divergence);
    const conversions = instructionsOf(divergence.linear.fn).filter(
      (each) => operationName(each) === 'fconvert' && !builtInAt(each),
    );
    this.mixedLines = new Set(conversions.map(({ at }) => lineOf(at)));
  }

  /** `isEmulated` says that it is an `fma` without an instruction. */
  on(instruction: Instruction, isEmulated: boolean): Remark | undefined {
    const builtIn = builtInAt(instruction);
    const advice = builtIn && adviceOnBuiltIn(builtIn);
    if (advice && builtIn.isDouble && this.mixedLines.has(lineOf(instruction.at)))
      return { ...DOUBLE, message: `double: ${builtIn.name} is computed in double, on a line that has floats` };
    if (advice) {
      const message = `${builtIn.name}: a costly built-in${builtIn.isDouble ? ', here in double' : ''}`;
      return { kind: 'built-in', message, advice };
    }
    if (isEmulated) return FMA;
    if (instruction.kind === 'atomic') return this.onAtomic(instruction);
    if (isAccess(instruction)) return !builtIn || ACCESSORS.test(builtIn.name) ? this.onAccess(instruction) : undefined;
    return this.onArithmetic(instruction, builtIn);
  }

  private onArithmetic(instruction: Instruction, builtIn: Callee | undefined): Remark | undefined {
    const { type, operands, at } = instruction;
    const { shapeOf, width } = this.divergence;
    const name = operationName(instruction);
    const isDouble = [instruction, ...operands].some((value) => value.type.element === 'f64');
    if (isDouble && this.mixedLines.has(lineOf(at))) return DOUBLE;
    if (!builtIn && name === 'fdiv') return FLOAT_DIVISION;
    if (!builtIn && DIVISIONS.has(name) && (type.bits === 64 || operands[1].kind !== 'constant'))
      return onDivision(name.endsWith('rem') ? '%' : '/', type.bits === 64);
    if (width === 1 || shapeOf(instruction) !== 'varying' || !goesByLane(instruction, shapeOf)) return undefined;
    return {
      kind: 'by-lane',
      message: `${builtIn ? `64-bit ${builtIn.name}` : (SPELLINGS[name] ?? CONVERSION)}: done for one work-item at a time`,
      advice: 'use int or uint where the values fit 32 bits',
    };
  }

  private onAccess(access: Access): Remark | undefined {
    const { shapeOf, width } = this.divergence;
    if (width === 1) return undefined;
    const kind = access.kind === 'load' ? 'gather' : 'scatter';
    const remark = (cause: string, advice: string): Remark => ({ kind, message: `${kind}${cause}`, advice });
    const pattern = this.accesses.patternOf(access).kind;
    const shape = shapeOf(access.operands[0]);
    const adjacent = 'let neighbouring work-items touch neighbouring elements';
    if (pattern === 'tested')
      return remark(
        ' unless a test at run time finds the addresses adjacent',
        `${adjacent}; if they mostly do, this costs little`,
      );
    if (pattern !== 'lanes') return undefined;
    if (shape === 'varying')
      return remark(
        ": the address is not linear in the work-item's id",
        `${adjacent}, or compute the value instead of looking it up`,
      );
    const distance = shape === 'stepped' ? 'a distance apart that is known only at run time' : `${shape} bytes apart`;
    return remark(
      `: neighbouring work-items are ${distance}`,
      `${adjacent}: transpose the data, or keep an array for each member of a struct`,
    );
  }

  private onAtomic(atomic: InstructionOf<'atomic'>): Remark | undefined {
    const isLocal = atomic.space === 'local';
    const isCombined = this.divergence.width === 1 || this.accesses.isCombinable(atomic);
    if (isCombined && (isLocal || atomic.op === 'load')) return undefined;
    const how = isCombined ? 'takes the memory from other threads' : 'done for one work-item at a time';
    return {
      kind: 'atomic',
      message: `${builtInAt(atomic)?.name ?? 'atomic operation'}: an atomic operation, ${isCombined ? 'which ' : ''}${how}`,
      advice: isLocal
        ? 'gather the result in a private variable, or use a work-group collective'
        : 'gather the result in a private variable or in local memory, and update global memory once',
    };
  }
}

function onDivision(operator: string, isLong: boolean): Remark {
  const constant = 'make the divisor a constant (with -D), best an unsigned power of two';
  return {
    kind: 'division',
    message: `${isLong ? '64-bit' : 'integer'} '${operator}': WebAssembly has no SIMD instruction for it`,
    advice: isLong ? `use int or uint where the values fit 32 bits, or ${constant}` : constant,
  };
}
