#define OFFSET __builtin_offsetof

struct padded { int i; long l; };
struct mixed { char c; float3 v; short s[3]; };
struct __attribute__((packed)) tight { char c; int i; };
struct partly { char c; int i __attribute__((packed)); short s; };
struct raised { char c; int i __attribute__((aligned(16))); };
typedef struct { char c[3]; } __attribute__((aligned(8))) rounded;
typedef int lined __attribute__((aligned(16)));
struct holder { char c; lined i; };
union either { char c[5]; int i; };
struct nameless { int a; union { float f; struct { short lo, hi; }; }; };
#pragma pack(push, 2)
struct squeezed { char c; long l; };
#pragma pack(pop)

_Static_assert(sizeof(struct padded) == 16 && OFFSET(struct padded, l) == 8, "");
_Static_assert(sizeof(struct mixed) == 48 && OFFSET(struct mixed, s[2]) == 36, "");
_Static_assert(sizeof(struct tight) == 5 && __alignof__(struct tight) == 1, "");
_Static_assert(sizeof(struct partly) == 8 && OFFSET(struct partly, s) == 6, "");
_Static_assert(sizeof(struct raised) == 32 && sizeof(rounded) == 8, "");
_Static_assert(sizeof(lined) == 4 && OFFSET(struct holder, i) == 16, "");
_Static_assert(sizeof(union either) == 8 && OFFSET(struct nameless, hi) == 6, "");
_Static_assert(sizeof(struct squeezed) == 10, "");
_Static_assert((size_t)&((struct mixed *)0)->s == 32, "the old offsetof");

struct node { global struct node *next; int value; };
struct later;
struct faults {
  int bits : 3;      // error: bit-fields are not supported
  int twice, twice;  // error: duplicate member 'twice'
  struct later gap;  // error: incomplete type 'struct later'
  global int placed; // error: cannot have an address space of its own
  image2d_t image;   // error: a member cannot have the type
  sampler_t sampler; // error: a member cannot have the type
  event_t event;     // error: a member cannot have the type
  };
struct open { int count; float values[]; }; // warning: flexible array members (clang differs)
struct ajar { float values[]; int count; }; // error: only the last member
struct padded { int again; }; // error: redefinition of 'struct padded'
union node *wrong;            // error: 'node' is the tag of a struct
struct odd { int i __attribute__((aligned(3))); }; // error: power of two
struct fixed { const int i; };

struct padded make(void);

void uses(struct padded p, global struct node *n, struct later *l, struct faults f, struct fixed k) {
  struct padded q = p;
  q = make();
  q.i = make().i + n->next->value + (q.i ? p : q).l;
  n->valeu;   // error: no member named 'valeu' in 'struct node'; did you mean 'value'?
  n.value;    // error: did you mean '->'?
  p->i;       // error: did you mean '.'?
  l->x;       // error: is incomplete here
  l + 1;      // error: arithmetic on a pointer to the incomplete type
  sizeof *l;  // error: incomplete type
  p == q;     // error: invalid operands to '=='
  make().i = 1; // error: not assignable
  k = k;      // error: has a const member
  q = 0;      // error: cannot convert 'int' to 'struct padded'
  f.bits = 1;
  {
    struct padded { char only; } inner;
    _Static_assert(sizeof inner == 1, "an inner tag hides an outer one");
    inner = p; // error: cannot convert
  }
}

kernel void overaligned(void) {
  local int tile[4] __attribute__((aligned(256))); // warning: aligned to at most 128 bytes (clang differs)
  int fitting[4] __attribute__((aligned(128)));
}
