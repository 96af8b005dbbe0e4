// Uses every rule of the grammar. It need only parse.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
#define CALL(f, ...) f(0, ##__VA_ARGS__)
#define JOIN(a, b) a##b
#if defined(CALL) && __OPENCL_C_VERSION__ >= 120
typedef float vec __attribute__((ext_vector_type(4)));
#else
#error no
#endif
typedef struct __attribute__((packed)) Node {
  int a, __attribute__((aligned(8))) *b, c[2][3]; union { uint u; float f; }; int : 3; ;
} Node, *Link;
struct Last { _Static_assert(1, "a" "b"); _Alignas(16) char c; _Alignas(int) long unsigned d : 2 } __attribute__((,));
enum __attribute__((unused)) Colour { RED, GREEN __attribute__((deprecated)) = 2, };
enum Colour const static paint, __attribute__((aligned(8), const)) more __attribute__((unused)) = RED;
constant Node table[] = { [0] = { .a = 1, .c[1][2] = 3 }, [1 ... 2].a = 'x', { a: 4 }, [5] {}, };
_Static_assert(sizeof(int) == 4);
_Atomic(int) counter;
_Atomic int other;;
__attribute__((unused));
int (*(*handlers[2])(int (uint), int (*)[3], int [static const 4], int () __attribute__((unused)), ...))[5];
static inline float *__attribute__((aligned(4))) const (__attribute__((unused)) helper)(void) { return 0; }

kernel __attribute__((vec_type_hint(float4))) void everything(read_only pipe int in, global Node *restrict out) {
  typeof(out->a) x = 1, JOIN(y, z) = sizeof x + sizeof(Node) * _Alignof(vec) - vec_step(float4) + sizeof(int){1};
  __typeof__(int *) p = &x;
  vec v = (vec)(1, (float2)(2.f), 0x1p3).wzyx + (float4)(int)x + (typeof(v))(1, 2, 3, 4) + (vec){1, 2};
  x += x++ - --x * !x % ~*p ^ -x | +x & x << 1 >= 2 || x ? x, x : x ?: true;
  x = ({ int y = CALL(f) + CALL(f, "s", 2); y; }) + __builtin_astype(x, float) + __ir_cast(int, x);
  x = __builtin_offsetof(Node, c[1].d) + __builtin_types_compatible_p(int, uint) + _Generic(x, int: 1, default: 2);
  int (^add)(int) = ^int (int Node) { return Node * x; }, (^none)(void) = ^{ return 1; }, (^two)() = ^(int a) { };
  if (x) if (p) x = 1; else if (x) ; else first: if (x) x = 2; else { }
#pragma unroll 2 * 2
  for (int Node = 0, j; Node < 4; Node++) if (x) continue; else Node * x;
  Node *node;
  __attribute__((opencl_unroll_hint)) while (x) do break; while (0);
  __attribute__((nomerge)) f(x);
#pragma unroll 2;
  for (;;) goto Node;
  for (x = 0; ; ) return;
  switch (x) { case 1: case 2 ... 3: __attribute__((fallthrough)); default: int late; _Static_assert(1); Node: }
}
