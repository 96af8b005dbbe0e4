#define IS(value, type) _Static_assert(__builtin_types_compatible_p(typeof(value), type), #value)
#define typeof __typeof__

_Static_assert(sizeof(long) == 8 && sizeof(size_t) == 4 && sizeof(bool) == 1 && sizeof(global int *) == 4, "");
_Static_assert((char)200 < 0, "char is signed");

void arithmetic(char c, uchar uc, short s, int i, uint u, long l, ulong ul, float f, double d, bool b) {
  IS(c + uc, int);
  IS(-s, int);
  IS(~uc, int);
  IS(b + b, int);
  IS(i + u, uint);
  IS(u + l, long);
  IS(l + ul, ulong);
  IS(ul + f, float);
  IS(f * 2.0, double);
  IS(c << l, int);
  IS(u >> 1, uint);
  IS(d < f, int);
  IS(!d, int);
  IS(l && d, int);
  IS(b ? c : c, int);
  IS(c++, char);
  IS(c += 1.5f, char);
  IS((c, s), short);
  IS(sizeof d, uint);
  f++;
  f % 2;    // error: invalid operands to '%' ('float' and 'int'); use fmod()
  d & 1;    // error: the operator is for integers
  1 << f;   // error: invalid operands to '<<'
  ~f;       // error: invalid operand to '~'
  f ? 1 : 2; // error: the condition of '?:' cannot have the floating type 'float'
  i / 0;    // warning: division by zero
  0 ? i / 0 : 1;
  if (sizeof i > 4) c = 300;
  c = 300;  // warning: changes the value from 300 to 44
  uc = -1;
  c = 255;
  i + 1 = 2; // error: not assignable
  (b ? i : i) = 2; // error: not assignable
}

void spellings(void) {
  IS((unsigned)0, uint);
  IS((long unsigned int)0, ulong);
  IS((signed short)0, short);
  IS((short int)0, short);
  long long wide;          // warning: here it has 64 bits (clang differs)
  long double extended;    // error: not a type of OpenCL C (clang differs)
  unsigned float positive; // error: not a type of OpenCL C
  register int quick;      // error: does not support the 'register' storage class
}
