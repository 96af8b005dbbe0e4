constant char format[] = "%d\n";

kernel void prints(global int *g, float4 v, char c, long l) {
  printf("%d %5.2f %s %c %% %p %lu %zu\n", c, v.x, "text", c, g, l, sizeof l);
  printf("%v4hlf %#v2hhx\n", v, (uchar2)1);
  printf(format, 1);
  printf("%d\n", v.x);   // warning: '%d' does not match an argument of type 'float'
  printf("%d\n", l);     // warning: does not match an argument of type 'long'
  printf("%v2hlf\n", v); // warning: does not match an argument of type 'float4'
  printf("%d %d\n", 1);  // warning: no argument for '%d'
  printf("none\n", 1);   // warning: does not use this argument
  printf("%y\n", 1);     // warning: '%y' is not a conversion
  printf(g);             // error: must be a string in the constant address space
}
