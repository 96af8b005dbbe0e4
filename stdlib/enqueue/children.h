// The buffer that a launch shares with its descendants: see runtime/format/device-queue.ts.
#define CHILDREN __ir_cast(global uchar *, *(constant uint *)(__ir_launch() + LAUNCH_CHILDREN))
#define WORD(base, offset) ((global uint *)((base) + (offset)))

// An `ndrange_t` is laid out as the part of a record that starts at the number of dimensions.
#define RANGE_WORDS(range, offset) ((uint *)&(range) + ((offset) - CHILD_WORK_DIMENSIONS) / 4)
