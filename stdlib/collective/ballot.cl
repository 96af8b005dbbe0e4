// Ballots and masks. Of their four words only the first counts, and in sub-groups of 64 the second.
#include "sub-group.h"

#define in_place static __attribute__((always_inline))

// The bits of one word for the first `count` work-items, which may be none or more than it holds.
in_place uint bits_below(int count) { return count <= 0 ? 0 : count >= 32 ? ~0u : (1u << count) - 1; }

in_place uint4 mask_between(int first, int end) {
  uint low = bits_below(end) & ~bits_below(first), high = bits_below(end - 32) & ~bits_below(first - 32);
  return (uint4)(low, SUB_GROUP_SIZE > 32 ? high : 0, 0, 0);
}

collective uint4 get_sub_group_eq_mask(void) { return mask_between(SUB_GROUP_LANE, SUB_GROUP_LANE + 1); }
collective uint4 get_sub_group_ge_mask(void) { return mask_between(SUB_GROUP_LANE, SUB_GROUP_SIZE); }
collective uint4 get_sub_group_gt_mask(void) { return mask_between(SUB_GROUP_LANE + 1, SUB_GROUP_SIZE); }
collective uint4 get_sub_group_le_mask(void) { return mask_between(0, SUB_GROUP_LANE + 1); }
collective uint4 get_sub_group_lt_mask(void) { return mask_between(0, SUB_GROUP_LANE); }

collective uint4 sub_group_ballot(int predicate) {
  uint2 words = __ir_ballot(predicate != 0);
  return (uint4)(words.x, SUB_GROUP_SIZE > 32 ? words.y : 0, 0, 0);
}

collective int sub_group_ballot_bit_extract(uint4 value, uint index) {
  return (SUB_GROUP_SIZE > 32 && index >= 32 ? value.y : value.x) >> index & 1;
}

collective int sub_group_inverse_ballot(uint4 value) { return sub_group_ballot_bit_extract(value, SUB_GROUP_LANE); }

in_place uint count_below(uint4 value, uint end) {
  uint4 mask = mask_between(0, end);
  return popcount(value.x & mask.x) + popcount(value.y & mask.y);
}

collective uint sub_group_ballot_bit_count(uint4 value) { return count_below(value, SUB_GROUP_SIZE); }
collective uint sub_group_ballot_inclusive_scan(uint4 value) { return count_below(value, SUB_GROUP_LANE + 1); }
collective uint sub_group_ballot_exclusive_scan(uint4 value) { return count_below(value, SUB_GROUP_LANE); }

collective uint sub_group_ballot_find_lsb(uint4 value) {
  return SUB_GROUP_SIZE > 32 && value.x == 0 ? 32 + ctz(value.y) : ctz(value.x);
}

collective uint sub_group_ballot_find_msb(uint4 value) {
  return SUB_GROUP_SIZE > 32 && value.y != 0 ? 63 - clz(value.y) : 31 - clz(value.x & bits_below(SUB_GROUP_SIZE));
}
