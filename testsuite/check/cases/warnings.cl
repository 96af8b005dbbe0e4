// options: -cl-std=CL2.0 -DLIMIT=0 -Wuninitialized -Wtautological-compare
// The warnings that are on from the start, each beside code that looks alike and is fine.
#define CLAMP(x, low) ((x) < (low) ? (low) : (x))
typedef struct { int a, b[2]; } Pair;
void fill(int *p);

void early(global int *out, int n) {
  int plain, sum, count, best, in_else, array[4], declared_again;
  float4 lanes;
  Pair pair;
  out[0] = plain; // warning: 'plain' is used before it is set
  for (int i = 0; i < n; i++) sum += i; // warning: 'sum' is used before it is set
  for (int i = 0; i < n; i++) if (out[i]) count = count + 1; // warning: 'count' is used before it is set (clang differs)
  for (int i = 0; i < n; i++) if (out[i] > best) best = out[i]; // warning: 'best' is used before it is set (clang differs)
  if (n) in_else = 1;
  else out[0] = in_else; // warning: 'in_else' is used before it is set
  out[1] = array[n]; // warning: 'array' is used before it is set (clang differs)
  out[2] = pair.b[1]; // warning: 'pair' is used before it is set (clang differs)
  lanes.xy = 1;
  out[3] = lanes.x + lanes.z; // warning: 'lanes' is used before it is set (clang differs)
  while (n--) {
    int declared_again;
    if (n > 2) out[n] = declared_again; // warning: 'declared_again' is used before it is set
    declared_again = n;
  }
}

void in_time(global int *out, int n) {
  int maybe, previous, lent, array[4], cased, jumped, quiet, inner, optional, late, sums[8];
  float4 lanes;
  if (n) maybe = 1;
  if (n) out[0] = maybe;
  for (int i = 0; i < n; i++) {
    if (i > 0) out[i] = previous;
    for (int j = 0; j < i; j++) out[j] = inner;
    previous = inner = i;
    sums[i] = i > 0 ? sums[i - 1] + i : 0;
  }
  for (int i = 0; i < n; late = i++) {
    if (i == 0) continue;
    out[i] = late;
  }
  fill(&lent);
  fill(array + 1);
  lanes.x = lent + array[1];
  lanes = lanes * 2;
  switch (n) {
  case 1: cased = 1;
  case 2: out[0] = cased;
  }
  goto first;
second:
  out[0] = jumped;
  (void)quiet;
  if (LIMIT) out[0] = optional + sizeof(quiet);
  return;
first:
  jumped = 1;
  goto second;
}

void conditions(global int *out, int x, uint u, uchar c, float f, size_t size) {
  if (x = 1) out[0] = 1; // warning: this condition assigns
  while (x = out[x]) out[0]++; // warning: this condition assigns
  if ((x = out[1])) out[0] = 1;
  x == 1; // warning: the result of this comparison is not used: write '=' to assign
  for (x == 0; x < 4; x++) {} // warning: the result of this comparison is not used
  for (; x < 4; x < 1, x++) {} // warning: the result of this comparison is not used
  out[0] = ({ x == 1; });
  (void)(x == 1);
  out[0] = u < 0; // warning: always false: 'uint' runs from 0 to 4294967295 (clang differs)
  out[0] = 0 <= size; // warning: always true (clang differs)
  out[0] = c == -1; // warning: always false: 'uchar' runs from 0 to 255
  out[0] = c < 256; // warning: always true
  out[0] = 0 < x < 10; // warning: always true: a truth value is 0 or 1
  out[0] = (x & 4) == 1; // warning: always false: the other side has only the bits of 4
  out[0] = x != x; // warning: always false: both sides are 'x'
  out[0] = f != f || u > 0 || u == -1 || c == 255 || (x & 6) == 2 || size > 0xffffffff;
  out[0] = u < LIMIT || CLAMP(u, 0);
}
