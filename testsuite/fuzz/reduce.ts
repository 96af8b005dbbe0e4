// Shrinks a failing kernel by replacing its fragments with simpler ones, for as long as it still fails.
import { type Code, type Fragment, fragmentsIn, render } from './fragment.ts';

/** The nearest fragments inside `content` that have a role. */
function standIns(content: Code, role: string): Fragment[] {
  if (typeof content !== 'object') return [];
  if ('parts' in content && content.role === role) return [content];
  return ('parts' in content ? content.parts : content).flatMap((part) => standIns(part, role));
}

/** Changes `root`. A candidate that uses what is no longer declared does not compile, and so fails in another way. */
export async function reduce(root: Fragment, stillFails: () => Promise<boolean>): Promise<void> {
  const tried = new Set<string>();
  let present = fragmentsIn(root);
  let length = render(root).length;

  const simplify = async (fragment: Fragment): Promise<boolean> => {
    const { parts, role, simplest } = fragment;
    const candidates = [
      ...(simplest === undefined ? [] : [[simplest]]),
      ...(role ? standIns(parts, role) : []).map((inner) => inner.parts),
    ];
    for (const candidate of candidates) {
      fragment.parts = candidate;
      const text = render(root);
      const isNew = text.length < length && !tried.has(text);
      tried.add(text);
      if (isNew && (await stillFails())) {
        [present, length] = [fragmentsIn(root), text.length];
        return true;
      }
    }
    fragment.parts = parts;
    return false;
  };

  // Whole statements go first, and the last of them before the declarations that they use.
  const removable = (): Fragment[] => [...present].filter(({ simplest }) => simplest === '');
  for (let before = Infinity; length < before;) {
    before = length;
    for (const order of [removable, () => removable().reverse(), () => [...present]]) {
      for (const fragment of order()) while (present.has(fragment) && (await simplify(fragment)));
    }
  }
}
