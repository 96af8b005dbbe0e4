// options: -cl-single-precision-constant -cl-fast-relaxed-math -cl-mad-enable -cl-denorms-are-zero -w
#include "assert.h"

TEST {
  ASSERT(4, sizeof(0.1));
  ASSERT(1, V(0.1f) == 0.1);
  ASSERT(1, __FAST_RELAXED_MATH__);
  ASSERT(1, fabs(exp(V(1.0)) - M_E_F) < 1e-4);
}
