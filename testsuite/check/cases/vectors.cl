#define IS(value, type) _Static_assert(__builtin_types_compatible_p(__typeof__(value), type), #value)

_Static_assert(sizeof(float3) == 16 && __alignof__(long16) == 128 && __alignof__(char3) == 4, "");
_Static_assert(vec_step(int3) == 4 && vec_step(float) == 1 && vec_step(uchar16) == 16, "");

void operators(float4 f, int4 i, uint4 u, uchar4 c, double2 d, float2 pair, int n) {
  IS(f * 2, float4);
  IS(2.0f - f, float4);
  IS(u + 1, uint4);
  IS(c + c, uchar4);
  IS(-c, uchar4);
  IS(c << 1, uchar4);
  IS(c >> u, uchar4);
  IS(f < f, int4);
  IS(c == c, char4);
  IS(d >= 0, long2);
  IS(!f, int4);
  IS(u && 1, int4);
  IS(i ? f : 0, float4);
  IS(i ? 1.0f : 2.0f, float4);
  IS(n ? f : 1, float4);
  f = 1.0;
  f += n;
  c++;
  f + i;    // error: vectors of different types are never converted implicitly
  i + u;    // error: invalid operands to '+' ('int4' and 'uint4')
  f + pair; // error: invalid operands
  f * 0.5;  // error: write the constant with 'f'
  c + 1;    // error: the scalar has a greater rank
  i + 0u;   // error: cast it to 'int'
  i *= 1.5f; // error: the scalar has a greater rank
  n << i;   // error: needs a vector as long to shift
  f++;      // error: invalid operand to '++'
  f = i;    // error: use convert_float4 or as_float4
  n = i;    // error: cannot convert 'int4' to 'int'
  n += i;   // error: cannot convert 'int4' to 'int'
  (uint4)i; // error: cannot cast 'int4' to 'uint4'
  c ? f : f; // error: they need the same number of components, of the same size
  f ? f : f; // error: cannot have the floating type
  if (i)    // error: use any() or all()
    ;
}

void literals(float2 pair, float3 triple, int2 whole) {
  IS((float4)(pair, 1, 2.0), float4);
  IS((float8)(triple, pair, triple), float8);
  IS((float4)(1), float4);
  IS((float4)(pair, pair).zw, float2);
  float4 braced = {pair, 1, 2}, compound = (float4){1, 2, 3, 4}, empty = {};
  float4 cleared = {0}; // (clang differs)
  (float4)(1, 2);          // error: 'float4' needs 4 components, but 2 are given
  (float2)(1, 2, 3);       // error: but 3 are given
  (float4)(whole, whole);  // error: cannot convert 'int2' to 'float2' in a vector literal
  (float4)(pair);          // error: cannot cast
  float4 few = {1, 2};     // error: needs 4 components
}

void components(float4 f, float3 t, int16 wide, const float2 fixed, int n) {
  IS(f.x, float);
  IS(f.wzyx.xxy, float3);
  IS(t.hi, float2);
  IS(wide.sF0, int2);
  IS(wide.even.odd.lo, int2);
  IS(f.xxxxyyyy, float8);
  IS(f[n], float);
  f.rg = f.ba;
  f.xw = f.yz;
  f.lo.y += 1;
  t.odd = 0;
  f[n] = (f + f)[n];
  t.w;       // error: 'float3' has no component 'w'
  f.s4;      // error: has no component 's4'
  f.xs1;     // error: does not name components
  f.xg;      // error: does not name components
  f.xxxxx;   // error: picks 5 components
  f.xx = 1;  // error: duplicate components
  &f.x;      // error: cannot take the address of a vector component
  fixed.x = 1; // error: const
  (f + f).x = 1; // error: not assignable
  f.x.x;     // error: 'float' is not a struct, a union or a vector
}

void reinterpreting(float f, float4 v, char c) {
  IS(as_uint(f), uint);
  IS(as_uchar4(f), uchar4);
  IS(as_float3(v), float3);
  IS(as_size_t(f), uint);
  as_int(c);     // error: their sizes are 1 and 4 bytes
  as_double4(v); // error: their sizes are 16 and 32 bytes
}
