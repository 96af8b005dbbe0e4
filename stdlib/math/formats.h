// The facts about float and double that let one definition serve both. A name ends in its type: NORMAL_$T.
// Literals in such definitions are floats that are exact, so that they mean the same in either type.

#include "constants.generated.h"

#define INLINE __attribute__((always_inline))
// For rare operands: the usual path pays one test for all lanes, and the code is not copied into each caller.
#define RARE __attribute__((noinline))

#define FRACTION_BITS_float 23
#define FRACTION_BITS_double 52
#define BIAS_float 127
#define BIAS_double 1023

// The least positive number, the least normal one, and the greatest.
#define LEAST_float 0x1p-149f
#define LEAST_double 0x1p-1074
#define NORMAL_float FLT_MIN
#define NORMAL_double DBL_MIN
#define GREATEST_float FLT_MAX
#define GREATEST_double DBL_MAX

// 2^FRACTION_BITS. From here on all numbers are whole, and any denormal times this is normal.
#define WHOLE_float 0x1p23f
#define WHOLE_double 0x1p52

// Adding this to a number of modest size rounds it to an integer, which then stands in the low bits of the sum.
// That is far cheaper than a conversion, which must saturate.
#define ROUNDER_float 0x1.8p23f
#define ROUNDER_double 0x1.8p52

// Both give NaN for x that is NaN.
#define AT_MOST(x, limit) __ir_pmin(x, limit)
#define CLAMP(x, low, high) __ir_pmin(__ir_pmax(x, low), high)
