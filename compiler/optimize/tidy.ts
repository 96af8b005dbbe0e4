// The cheap passes that run between all the others, and the form that those rely on: instructions are folded, none is
// dead, blocks are in reverse postorder, and no block could be merged with the next.
import type { IrFunction, IrModule } from '../ir/nodes.ts';
import { removeDeadCode } from './dead-code.ts';
import type { Fold } from './fold/index.ts';
import { simplifyJumps } from './jumps.ts';
import { removeRedundantParameters } from './parameters.ts';
import { simplify } from './simplify.ts';

const MAX_ROUNDS = 4;

export function tidy(fn: IrFunction, fold: Fold, module?: IrModule): void {
  removeRedundantParameters(fn);
  for (let round = 0, again = true; again && round < MAX_ROUNDS; round++) {
    simplify(fn, fold, module);
    removeDeadCode(fn, module);
    again = removeRedundantParameters(fn);
    again = simplifyJumps(fn) || again;
  }
}
