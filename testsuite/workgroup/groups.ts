/** The linear global ids of each group's work-items, in the order of their linear local ids. */
export function groupsOf({ global, local }: Record<'global' | 'local', readonly number[]>): number[][] {
  const [[width, height = 1, depth = 1], [across, down = 1, deep = 1]] = [global, local];
  const groups = new Map<string, number[]>();
  for (let id = 0; id < width * height * depth; id++) {
    const row = Math.floor(id / width);
    const key = [(id % width) / across, (row % height) / down, row / height / deep].map(Math.floor).join();
    groups.set(key, [...(groups.get(key) ?? []), id]);
  }
  return [...groups.values()];
}
