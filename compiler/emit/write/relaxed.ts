// The instructions that have two spellings: one in plain SIMD, and a shorter one for hosts with relaxed SIMD.
//
// `fma`, `laneselect` and `lookup` give the same bits either way, on a host that fuses. The others are selected only where
// build options allow the difference.
import binaryen from 'binaryen';
import type { Op } from '../code.ts';
import type { Expression } from './instructions.ts';

type Spell = (module: binaryen.Module, args: Expression[], callee?: Op['literal']) => Expression;

interface Spellings {
  readonly plain: Spell;
  readonly relaxed: Spell;
}

/** Binaryen's JavaScript has no makers for relaxed instructions, so a plain one of the same arity is made and changed. */
function relaxed(name: string): Spell {
  const code: number = Reflect.get(binaryen, `Relaxed${name}`);
  return (module, [first, second, third]) => {
    const [kind, expression] = third
      ? ['SIMDTernary', module.v128.bitselect(first, second, third)]
      : second
        ? ['Binary', module.v128.and(first, second)]
        : ['Unary', module.v128.not(first)];
    Reflect.get(binaryen, kind).setOp(expression, code);
    return expression;
  };
}

function arithmetic(shape: 'f32x4' | 'f64x2'): Record<string, Spellings> {
  const suffix = `Vec${shape.replace('f', 'F')}`;
  return {
    [`${shape}.fma`]: {
      plain: (module, args, callee) => module.call(String(callee), args, binaryen.v128),
      relaxed: relaxed(`Madd${suffix}`),
    },
    [`${shape}.madd`]: {
      plain: ({ [shape]: make }, [a, b, c]) => make.add(make.mul(a, b), c),
      relaxed: relaxed(`Madd${suffix}`),
    },
    [`${shape}.nmadd`]: {
      plain: ({ [shape]: make }, [a, b, c]) => make.sub(c, make.mul(a, b)),
      relaxed: relaxed(`Nmadd${suffix}`),
    },
  };
}

const bitselect: Spell = ({ v128 }, [ifTrue, ifFalse, mask]) => v128.bitselect(ifTrue, ifFalse, mask);

export const TWO_SPELLINGS: Readonly<Partial<Record<string, Spellings>>> = {
  ...arithmetic('f32x4'),
  ...arithmetic('f64x2'),
  'i8x16.laneselect': { plain: bitselect, relaxed: relaxed('LaneselectI8x16') },
  'i32x4.laneselect': { plain: bitselect, relaxed: relaxed('LaneselectI32x4') },
  /** Each index is below 16, or has its top bit set. */
  'i8x16.lookup': {
    plain: ({ i8x16 }, [table, indices]) => i8x16.swizzle(table, indices),
    relaxed: relaxed('SwizzleVecI8x16'),
  },
  'i32x4.trunc_any_f32x4_s': {
    plain: ({ i32x4 }, [x]) => i32x4.trunc_sat_f32x4_s(x),
    relaxed: relaxed('TruncSVecF32x4ToVecI32x4'),
  },
  'i32x4.trunc_any_f32x4_u': {
    plain: ({ i32x4 }, [x]) => i32x4.trunc_sat_f32x4_u(x),
    relaxed: relaxed('TruncUVecF32x4ToVecI32x4'),
  },
};

/**
 * Adds a function that traps unless the host fuses, and makes it run when the module is instantiated.
 * The square of 1 + 2^-12 is 1 + 2^-11 + 2^-24, and rounding that to a `float` loses the last term.
 */
export function demandFusing(module: binaryen.Module): void {
  const splat = (value: number): Expression => module.f32x4.splat(module.f32.const(value));
  const args = [splat(1 + 2 ** -12), splat(1 + 2 ** -12), splat(-1 - 2 ** -11)];
  const rest = module.f32x4.extract_lane(relaxed('MaddVecF32x4')(module, args), 0);
  const test = module.if(module.f32.eq(rest, module.f32.const(0)), module.unreachable());
  module.setStart(
    module.addFunction('this processor must have fused multiply-add', binaryen.none, binaryen.none, [], test),
  );
}
