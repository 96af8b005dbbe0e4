// The semantic pass: from a syntax tree to the typed tree of tree.ts, reporting all that the language forbids.
// It is one walk in source order, in which constants are folded as they are met. A translation unit with an error is
// incomplete, and must not be lowered.
import type { BuildOptions } from '../options/index.ts';
import type { SyntaxTree } from '../parse/syntax.ts';
import type { Diagnostics } from '../source/diagnostics.ts';
import { type BuiltinIndex, Builtins, type LibraryFunctions, fileFunction, readIndex, writeIndex } from './builtins.ts';
import { CHECK_AGAIN, type Context, attempt, newContext } from './context.ts';
import { type FunctionHead, checkBody, declareDefinition, libraryFunction } from './declarations/functions.ts';
import { checkAssertion, checkDeclaration } from './declarations/index.ts';
import { checkCalls } from './flow.ts';
import type { FunctionDefinition, TranslationUnit } from './tree.ts';

/** Checks all but the bodies of functions, and stops at each of those. */
function* definitionsOf(context: Context, tree: SyntaxTree): Generator<FunctionHead> {
  for (const node of tree.declarations) {
    switch (node.kind) {
      case 'declaration':
        checkDeclaration(context, node, []);
        break;
      case 'static-assert':
        checkAssertion(context, node);
        break;
      case 'function': {
        const head = declareDefinition(context, node);
        if (head) yield head;
        break;
      }
      case 'extension':
        if (node.name === 'cl_khr_fp16' || node.name === 'all') context.halfEnabled = node.enable || context.isLibrary;
        break;
      case 'fp-contract':
        context.contraction = node.state;
    }
  }
}

function checkBodies(context: Context, heads: Iterable<FunctionHead>): TranslationUnit {
  const checked: (() => FunctionDefinition)[] = [];
  for (const head of heads) checked.push(checkBody(context, head));
  checkCalls(context);
  const functions = [...checked.map((finish) => finish()), ...context.blocks.definitions.values()];
  const isComplete =
    [...context.functions.values()].flat().every(({ definedAt }) => definedAt) &&
    [...context.objects.values()].every(({ symbol }) => context.data.has(symbol));
  return { functions, variables: [...context.data.values()], isComplete, ...context.seen };
}

export function check(
  tree: SyntaxTree,
  options: BuildOptions,
  builtins: BuiltinIndex,
  diagnostics: Diagnostics,
): TranslationUnit {
  const checkWith = (droppedSpaces?: 'generic'): TranslationUnit => {
    const context = newContext(tree, options, readIndex(builtins), diagnostics, false);
    context.droppedSpaces = droppedSpaces;
    return checkBodies(context, definitionsOf(context, tree));
  };
  try {
    return checkWith();
  } catch (thrown) {
    if (thrown !== CHECK_AGAIN) throw thrown;
    return checkWith('generic');
  }
}

/** Checks the library's files together: every file's declarations come before any body, so order does not matter. */
export function checkLibrary(
  trees: readonly SyntaxTree[],
  options: BuildOptions,
  diagnostics: Diagnostics,
): { translationUnits: TranslationUnit[]; index: BuiltinIndex } {
  const library: LibraryFunctions = new Map();
  const builtins = new Builtins(
    () => library.keys(),
    (key) => library.get(key) ?? [],
  );
  const symbols = new Set<string>();
  const files = trees.map((tree) => {
    const context = newContext(tree, options, builtins, diagnostics, true);
    const heads = [...definitionsOf(context, tree)];
    for (const head of heads.filter(({ fn }) => !fn.isStatic)) {
      const { name, symbol, at } = head.fn;
      if (symbols.has(symbol)) diagnostics.error(at, `another file of the library defines this overload of '${name}'`);
      symbols.add(symbol);
      attempt(() => fileFunction(library, libraryFunction(context, head)));
    }
    return { context, heads };
  });
  return {
    translationUnits: files.map(({ context, heads }) => checkBodies(context, heads)),
    index: writeIndex(library),
  };
}
