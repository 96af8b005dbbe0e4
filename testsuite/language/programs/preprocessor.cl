// options: -D FROM_OPTION=4 -DPLAIN -cl-std=CL1.2
#include "assert.h"
#include "once.h"
#include "once.h"

#define TEXT(x) #x
#define GLUE(a, b) a##b
#define EXPAND_AND_GLUE(a, b) GLUE(a, b)
#define THIRD(a, b, c, ...) c
#define COUNT(...) THIRD(__VA_ARGS__, 2, 1, 0)
#define LONG_MACRO 1 + \
  2

#if defined(PLAIN) && FROM_OPTION * 2 == 8 && !UNDEFINED
#define BRANCH 1
#elif 1 / 0
#define BRANCH 2
#else
#error not reached
#endif

#if !defined(cl_khr_fp64) || !defined(__IMAGE_SUPPORT__) || defined(__FAST_RELAXED_MATH__) || cl_khr_subgroup_shuffle
#error a predefined macro is wrong
#endif

TEST {
  ASSERT(5, FROM_OPTION + PLAIN);
  ASSERT(1, BRANCH);
  ASSERT(8, included_once());
  ASSERT(6, sizeof TEXT(a  +  b));
  ASSERT(12, GLUE(1, 2));
  ASSERT(16, sizeof(EXPAND_AND_GLUE(float, FROM_OPTION)));
  ASSERT(2, COUNT(x, y));
  ASSERT(5, LONG_MACRO * 2);
  ASSERT(35, __LINE__);
  ASSERT(120, __OPENCL_C_VERSION__);
  ASSERT(110, CL_VERSION_1_1);
  ASSERT(1, __ENDIAN_LITTLE__);
  ASSERT(0x7f7fffff, as_int(FLT_MAX));
  ASSERT(0x40490fdb, as_int(M_PI_F));
  ASSERT(8, sizeof(LONG_MIN));
}
