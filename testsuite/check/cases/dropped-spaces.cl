kernel void drops(global int *g, local int *l) {
  g = (global int *)((char *)g + 4); // warning: the cast drops the address space of 'global int *' (clang differs)
  atomic_inc((uint *)l);             // warning: the cast drops the address space of 'local int *' (clang differs)
  *(char *)&g = 0;
}
