// Hands out ranges of an address space, each in the lowest gap that holds it. The blocks in use form a treap in address
// order, whose nodes know the widest gap beneath them, so every operation takes logarithmic time. All of that is kept
// in JavaScript objects, where no kernel can reach it.

export interface Block {
  readonly address: number;
  readonly size: number;
}

interface Node extends Block {
  /** No less than those of its children. Being as good as random, it keeps the tree shallow. */
  readonly priority: number;
  left: Tree;
  right: Tree;
  /** Where the subtree's first block starts and its last ends, and the widest gap between two of them. */
  start: number;
  end: number;
  gap: number;
}

type Tree = Node | undefined;

function withChildren(node: Node, left: Tree, right: Tree): Node {
  const end = node.address + node.size;
  node.left = left;
  node.right = right;
  node.start = left ? left.start : node.address;
  node.end = right ? right.end : end;
  node.gap = Math.max(
    left ? Math.max(left.gap, node.address - left.end) : 0,
    right ? Math.max(right.gap, right.start - end) : 0,
  );
  return node;
}

/** All of `low` lies below all of `high`. */
function join(low: Tree, high: Tree): Tree {
  if (!low || !high) return low ?? high;
  return low.priority > high.priority
    ? withChildren(low, low.left, join(low.right, high))
    : withChildren(high, join(low, high.left), high.right);
}

/** Adds a leaf, and rotates it up as far as its priority takes it. */
function insert(tree: Tree, node: Node): Node {
  if (!tree) return node;
  const isLeft = node.address < tree.address;
  const child = insert(isLeft ? tree.left : tree.right, node);
  if (child.priority <= tree.priority) {
    return isLeft ? withChildren(tree, child, tree.right) : withChildren(tree, tree.left, child);
  }
  return isLeft
    ? withChildren(child, child.left, withChildren(tree, child.right, tree.right))
    : withChildren(child, withChildren(tree, tree.left, child.left), child.right);
}

function remove(tree: Tree, address: number): Tree {
  if (!tree || address === tree.address) return join(tree?.left, tree?.right);
  return address < tree.address
    ? withChildren(tree, remove(tree.left, address), tree.right)
    : withChildren(tree, tree.left, remove(tree.right, address));
}

/** The lowest address, from `floor` up, at which the tree's blocks leave `size` bytes free. */
function firstFit(tree: Tree, floor: number, size: number): number {
  if (!tree || tree.start - floor >= size) return floor;
  if (tree.gap < size) return Math.max(floor, tree.end);
  const address = firstFit(tree.left, floor, size);
  return address + size <= tree.address
    ? address
    : firstFit(tree.right, Math.max(floor, tree.address + tree.size), size);
}

export class Allocator {
  readonly #start: number;
  readonly #reach: (end: number) => boolean;
  #root: Tree;
  #seed = 1;

  /** `reach` says whether the space extends as far as the end of a new block. */
  constructor(start: number, reach: (end: number) => boolean) {
    this.#start = start;
    this.#reach = reach;
  }

  /** Addresses are as aligned as the start and all sizes are. Gives nothing if no free range is large enough. */
  allocate(size: number, floor = this.#start): Block | undefined {
    const address = firstFit(this.#root, floor, size);
    const end = address + size;
    if (!this.#reach(end)) return undefined;
    // A linear congruential generator, cut to what engines keep as a small integer.
    const priority = (this.#seed = (Math.imul(this.#seed, 1664525) + 1013904223) & 0x3fffffff);
    const node = { address, size, priority, left: undefined, right: undefined, start: address, end, gap: 0 };
    this.#root = insert(this.#root, node);
    return node;
  }

  free(block: Block): void {
    this.#root = remove(this.#root, block.address);
  }

  /** The block in use that has this address in it. */
  blockAt(address: number): Block | undefined {
    let node = this.#root;
    while (node && (address < node.address || address >= node.address + node.size)) {
      node = address < node.address ? node.left : node.right;
    }
    return node;
  }
}
