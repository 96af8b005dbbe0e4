// What a kernel may hold. Each takes a random subset, so that what it has is frequent enough to meet itself.
import type { Random } from '../../ir/random.ts';

/** The percentage of kernels that draw each. */
const PORTABLE = {
  loops: 75,
  jumps: 50,
  gotos: 30,
  switches: 30,
  calls: 30,
  pointers: 25,
  /** Pointers that pass through integers, calls and memory. */
  addresses: 20,
  arrays: 35,
  structs: 25,
  vectors: 25,
  floats: 30,
  builtins: 35,
  division: 35,
  strides: 40,
  groups: 35,
  barriers: 20,
  atomics: 25,
  /** This and the next come about only where there are barriers. */
  cells: 60,
  'large arrays': 12,
  /** The rest are what the kernels of some field are made of. */
  pixels: 10,
  tables: 15,
  gathers: 15,
  /** A private struct that helpers work on, as hash functions have. */
  contexts: 10,
  products: 15,
  'float vectors': 10,
  'long signatures': 2,
};

/** What only clwasm is asked to run. Half of the kernels may draw these. */
const EXTRAS = {
  /** Functions whose results are approximate. */
  math: 15,
  /** Returns before barriers. */
  parting: 20,
  generic: 25,
  'partial groups': 20,
  collectives: 20,
  locks: 30,
  'float sums': 15,
  /** It comes about only where the only floats are small whole numbers, on which any order of operations is exact. */
  'fast math': 30,
  /** Their functions, in divergent code. */
  'sub-groups': 25,
  'lock step': 6,
};

export type Feature = keyof typeof PORTABLE | keyof typeof EXTRAS;

const IMPLIED: Partial<Record<Feature, readonly Feature[]>> = {
  addresses: ['pointers'],
  contexts: ['structs', 'calls'],
  'float vectors': ['floats', 'vectors', 'builtins'],
  math: ['floats'],
  parting: ['barriers'],
  collectives: ['barriers'],
  'lock step': ['collectives', 'barriers'],
};

export function chooseFeatures(random: Random): Set<Feature> {
  const percentages = Object.entries({ ...PORTABLE, ...(random.oneIn(2) && EXTRAS) });
  const drawn = percentages.flatMap(([name, percent]) => (random.below(100) < percent ? [name as Feature] : []));
  const features = new Set(drawn.flatMap((feature) => [feature, ...(IMPLIED[feature] ?? [])]));
  if (features.has('floats') || features.has('float sums')) features.delete('fast math');
  // Who is active under a lock depends on who wins it.
  if (features.has('sub-groups') || features.has('lock step')) features.delete('locks');
  return features;
}

export function arePortable(features: ReadonlySet<Feature>): boolean {
  return ![...features].some((feature) => feature in EXTRAS);
}
