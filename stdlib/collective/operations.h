// What the work-group functions combine values with. Each operation has an identity for each type.
#define COMBINE_add(a, b) ((a) + (b))
#define COMBINE_mul(a, b) ((a) * (b))
#define COMBINE_min(a, b) min(a, b)
#define COMBINE_max(a, b) max(a, b)
#define COMBINE_and(a, b) ((a) & (b))
#define COMBINE_or(a, b) ((a) | (b))
#define COMBINE_xor(a, b) ((a) ^ (b))

#define IDENTITY_add(least, greatest) 0
#define IDENTITY_mul(least, greatest) 1
#define IDENTITY_min(least, greatest) greatest
#define IDENTITY_max(least, greatest) least
#define IDENTITY_and(least, greatest) -1
#define IDENTITY_or(least, greatest) 0
#define IDENTITY_xor(least, greatest) 0

#define GROUP_ITEMS (__ir_local_size(0) * __ir_local_size(1) * __ir_local_size(2))
