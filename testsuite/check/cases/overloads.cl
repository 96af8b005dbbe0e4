#define IS(value, type) _Static_assert(__builtin_types_compatible_p(__typeof__(value), type), #value)

void built_in(float f, double d, float4 v, int i, uint u, uchar c, int4 w, global float *g, const local int *l) {
  IS(max(i, 1), int);
  IS(max(c, c), uchar);
  IS(clamp(v, 0, 1), float4);
  IS(max(w, 0), int4);
  IS(pow(f, 2), float);
  IS(pow(v, 2), float4);
  IS(sqrt(d), double);
  IS(native_sqrt(i), float);
  IS(mix(v, v, 0.5), float4);
  IS(step(0.5f, v), float4);
  IS(abs(w), uint4);
  IS(isnan(v), int4);
  IS(convert_uchar4_sat_rte(v), uchar4);
  IS(convert_int(c), int);
  IS(vload4(0, g), float4);
  IS(vload2(0, l), int2);
  IS(fract(f, g), float);
  IS(get_global_id(0), uint);
  IS(min(get_global_id(0), 8UL), ulong); // (clang differs)
  IS(atomic_add((global uint *)g, 1), uint);
  max(1, 2u);       // error: the call 'max(int, uint)' is ambiguous
  clamp(f, 0, 1);   // error: ambiguous
  max(c, 1);        // error: ambiguous
  sqrt(i);          // error: ambiguous
  fmax(f, 0.0);     // error: write the constants with 'f'
  dot(v, w);        // error: no matching function for the call 'dot(float4, int4)'
  convert_int2(v);  // error: no matching function
  atomic_inc(&i);   // error: no matching function
  sin(f, f);        // error: 'sin' takes 1 argument, but the call has 2
  get_gloabl_id(0); // error: did you mean 'get_global_id'?
  __half_to_float(0); // error: undeclared function
  __ir_add(1, 2);   // error: undeclared function
}

__attribute__((overloadable)) char pick(int x);
__attribute__((overloadable)) short pick(float x);
__attribute__((overloadable)) int pick(global int *p);
__attribute__((overloadable)) long pick(const global int *p);
__attribute__((overloadable)) float pick(float4 v);
__attribute__((overloadable)) int pick(float x); // error: conflicting types for 'pick'

void own(uchar c, global int *g, const global int *r) {
  IS(pick(c), char);
  IS(pick(1.0f), short);
  IS(pick(g), int);
  IS(pick(r), long);
  pick(1.0); // error: ambiguous
}
