// How every engine is timed. native.py does the same.

export function median(values: readonly number[]): number {
  return values.toSorted((left, right) => left - right)[values.length >> 1];
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function timeOnce(call: () => unknown): number {
  const start = performance.now();
  call();
  return performance.now() - start;
}

function sample(call: () => unknown, duration: number, atLeast: number): number[] {
  const times: number[] = [];
  const end = performance.now() + duration;
  while (times.length < atLeast || performance.now() < end) times.push(timeOnce(call));
  return times;
}

/** The median milliseconds of one call, after a warm-up. */
export function timeWarm(call: () => unknown): number {
  sample(call, 120, 2);
  return median(sample(call, 200, 5));
}
