#define IS(value, type) _Static_assert(__builtin_types_compatible_p(__typeof__(value), type), #value)

typedef unsigned int uint;
typedef struct { float x, y; } vector;

// A function named like a built-in joins its overloads, and wins a tie.
double dot(vector a, vector b) { return a.x * b.x + a.y * b.y; }
char step(float edge, float x) { return x > edge; } // (clang differs)
constant float radians = 57.3f; // (clang differs)

// To declare a built-in changes nothing.
__attribute__((overloadable)) float floor(float x);

void calls(vector v, float4 f) {
  IS(floor(f), float4); // (clang differs)
  IS(dot(v, v), double);
  IS(dot(f, f), float); // (clang differs)
  IS(step(1.0f, 2.0f), char);
  IS(step(1, 2), char);
  float length = radians, min = length;
  min(1, 2); // error: the variable 'min' hides the built-in function
  typedef char vector;
  _Static_assert(sizeof(vector) == 1, "");
  for (int vector = 0; vector < 1; vector++) min += vector;
}
