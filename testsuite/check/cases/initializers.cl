#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))

typedef struct { int x, y; } point;
typedef struct { point corners[2]; char name[4]; float2 scale; } shape;

constant int counted[] = {1, 2, 3,};
constant int skipping[] = {[5] = 1, 2, [1] = 3};
constant int ranged[] = {[2 ... 9] = 7};
constant int rows[][2] = {1, 2, 3};
constant point points[] = {{1, 2}, 3, 4, [3].y = 5, 6};
constant char text[] = "four";
constant char braced[] = {"ab"};
constant char exact[2] = "ab";
constant char words[][4] = {"a", "bc", {'d'}};
constant float2 splatted[] = {1, 2, (float2)(3, 4), {5, 6}};
constant shape flat = {1, 2, 3, 4, "abc", 1.0f};
constant shape named = {.name = "a", .corners[1] = {.y = 1}, .corners[0].x = 2, 3};
constant point literal = (point){1, 2};
_Static_assert(LENGTH(counted) == 3 && LENGTH(skipping) == 7 && LENGTH(ranged) == 10 && LENGTH(rows) == 2, "");
_Static_assert(LENGTH(points) == 5 && LENGTH(text) == 5 && LENGTH(braced) == 3 && LENGTH(words) == 3, "");
_Static_assert(LENGTH(splatted) == 4, "a scalar fills a whole vector");

constant int excess[2] = {1, 2, 3, 4};  // warning: excess elements
constant char cut[2] = "abc";           // warning: too long
constant int outside[2] = {[2] = 1};    // error: the designator 2 is outside 'int[2]'
constant point unknown = {.z = 1};      // error: no member named 'z'
constant point indexed = {[0] = 1};     // error: an index cannot designate
constant int bare[2] = 1;               // error: must be a list in braces
constant int missing;                   // error: must be initialized

void automatic(int n, point p) {
  int scalar = {n}, self = sizeof(self);
  point both[] = {p, n, n, (point){.y = n}};
  _Static_assert(LENGTH(both) == 3, "");
  shape cleared = {0}, empty = {};
  int *row = (int[]){1, 2, n}; // (clang differs)
  point wrong = n;  // error: cannot convert 'int' to 'point'
  int counting[4] = {[0 ... 3] = n++}; // error: must be a constant or a variable (clang differs)
  int unsized[];    // error: incomplete type
  counted[7];       // warning: the index 7 is outside the array of 3 elements
}
