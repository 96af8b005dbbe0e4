// The built-ins that the benchmark kernels use, as a port to C would write them, on the C library's math.
#define kernel static inline __attribute__((always_inline))
#define FUNCTION static inline __attribute__((overloadable, always_inline))
#define VECTOR(T, n) typedef T T##n __attribute__((ext_vector_type(n)))

typedef unsigned char uchar;
typedef unsigned short ushort;
typedef unsigned int uint, size_t;
typedef unsigned long ulong;
VECTOR(float, 2);
VECTOR(float, 3);
VECTOR(float, 4);
VECTOR(float, 8);
VECTOR(float, 16);
VECTOR(uchar, 4);

#define get_global_id(d) id##d
#define get_global_size(d) size##d
#define get_local_size(d) LOCAL_SIZE_##d
#define get_local_id(d) (id##d % LOCAL_SIZE_##d)
#define get_group_id(d) (id##d / LOCAL_SIZE_##d)

#define FLT_MAX 0x1.fffffep127f
#define INFINITY __builtin_inff()
#define M_PI_F 3.14159265f

#define mad(a, b, c) ((a) * (b) + (c))
#define mix(a, b, t) ((a) + ((b) - (a)) * (t))
#define min(a, b) ((a) < (b) ? (a) : (b))
#define abs(x) ((uint)__builtin_abs(x))
#define fabs __builtin_elementwise_abs
#define convert_float4(v) __builtin_convertvector(v, float4)

#define UNARY(F) \
  FUNCTION float F(float x) { return __builtin_##F##f(x); } \
  FUNCTION float4 F(float4 x) { return (float4)(F(x.x), F(x.y), F(x.z), F(x.w)); }
#define BINARY(F) \
  FUNCTION float F(float x, float y) { return __builtin_##F##f(x, y); } \
  FUNCTION float4 F(float4 x, float4 y) { return (float4)(F(x.x, y.x), F(x.y, y.y), F(x.z, y.z), F(x.w, y.w)); }
UNARY(exp) UNARY(log) UNARY(sin) UNARY(cos) UNARY(sqrt) BINARY(pow) BINARY(atan2)

FUNCTION uint rotate(uint x, uint count) { return __builtin_rotateleft32(x, count); }
FUNCTION ulong rotate(ulong x, ulong count) { return __builtin_rotateleft64(x, count); }
FUNCTION int clamp(int x, int low, int high) { return x < low ? low : x > high ? high : x; }
FUNCTION ushort convert_ushort_sat(uint x) { return min(x, 65535u); }
FUNCTION float rsqrt(float x) { return 1 / sqrt(x); }
FUNCTION float fmax(float a, float b) { return b > a ? b : a; }
FUNCTION float dot(float3 a, float3 b) { return (a * b).x + (a * b).y + (a * b).z; }
FUNCTION float3 normalize(float3 a) { return a / sqrt(dot(a, a)); }

FUNCTION float sincos(float x, float *cosine) {
  *cosine = cos(x);
  return sin(x);
}

FUNCTION uchar4 convert_uchar4_sat_rte(float4 v) {
  v = __builtin_wasm_pmin_f32x4(__builtin_wasm_pmax_f32x4((float4)(0), v), (float4)(255));
  return __builtin_convertvector(__builtin_wasm_trunc_saturate_s_i32x4_f32x4(__builtin_wasm_nearest_f32x4(v)), uchar4);
}
