// A test is a kernel of one-line assertions. Each work-item records the outcome of each line in a row of its own.
#pragma OPENCL EXTENSION cl_khr_fp64 : enable

#define TEST kernel void test(global uchar *outcomes)
#define RECORD(passed) (outcomes[get_global_id(0) * LINES + __LINE__] |= (passed) ? PASSED : FAILED)

#define ASSERT(expected, ...) RECORD((expected) == (__VA_ARGS__))
#define ASSERT_LANES(expected, ...) RECORD(all((expected) == (__VA_ARGS__)))

// Zero, but neither known when compiling nor evidently the same for all work-items.
#define ZERO ((char)(get_global_id(0) / 1000))

// The number as a value of its own type that cannot be folded, and that widened code holds in lanes.
#define V(...) ((__typeof__(__VA_ARGS__))((__VA_ARGS__) - ZERO))
