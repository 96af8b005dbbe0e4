// options: -cl-std=CL3.1 -Werror
#include "assert.h"

TEST {
  ASSERT(CL_VERSION_3_1, __OPENCL_C_VERSION__);
  ASSERT(310, __OPENCL_VERSION__);
  ASSERT(1, __opencl_c_subgroups && __opencl_c_integer_dot_product_input_4x8bit_packed && cl_ext_float_atomics);
  ASSERT(0xb4, bit_reverse(V((uchar)0x2d)));
  ASSERT(-10, dot(V((char4)(1, 2, 3, 4)), (char4)-1));
  ASSERT(ITEMS, work_group_reduce_add(V(1)));
  ASSERT(0, ZERO ? printf("%zu %td", get_global_id(0), outcomes - outcomes) : 0);
}
