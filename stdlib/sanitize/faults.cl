// Checks that are small enough to be inlined: that an access is one that its object allows, and that a divisor is not 0.
#include "state.h"

static void blame_me(uint site) {
  __sanitize_say_actor("by", ME(site));
  __sanitize_end();
}

void __sanitize_begin_access(uint site, constant char *fault, bool writes, uint bytes) {
  __sanitize_begin(site, fault);
  __sanitize_say(writes ? "write of " : "read of ");
  __sanitize_say(bytes == 1 ? "%u byte " : "%u bytes ", bytes);
}

static bool fits(uint4 bounds, uint address, uint bytes) {
  return address - BASE(bounds) < sub_sat(SIZE(bounds), bytes - 1);
}

static checker void report_stray(uint site, uint4 object, uint4 member, uint address, uint bytes, bool writes) {
  bool is_in_object = fits(object, address, bytes), is_in_member = !OBJECT(member) || fits(member, address, bytes);
  if (!is_in_object && !(FLAGS(object) & IS_KNOWN)) {
    __sanitize_begin_access(site, "null pointer ", writes, bytes);
    __sanitize_say("at byte offset %d", address);
    if (OBJECT(object) != UNKNOWN_OBJECT) __sanitize_say(" through %s", __sanitize_name(OBJECT(object)));
    return blame_me(site);
  }
  bool is_forbidden = is_in_object && is_in_member;
  __sanitize_begin_access(site, is_forbidden ? "forbidden " : "out-of-bounds ", writes, bytes);
  __sanitize_say(writes ? "to " : "from ");
  if (is_forbidden) __sanitize_say(writes ? "read-only " : "write-only ");
  if (is_in_object && !is_in_member) {
    __sanitize_say_element(OBJECT(member), address - BASE(member), SIZE(member));
    __sanitize_say(" of ");
    address = BASE(member);
  }
  __sanitize_say_element(OBJECT(object), address - BASE(object), SIZE(object));
  blame_me(site);
}

// A report does not return. The trap says so to the optimiser, which then keeps what follows behind the test.
uint __sanitize_guard(uint site, uint8 shadow, uint address, uint bytes, bool writes) {
  uint4 object = shadow.lo, member = shadow.hi;
  bool is_allowed = FLAGS(object) & (writes ? MAY_WRITE : MAY_READ);
  if (is_allowed & fits(object, address, bytes) & (!OBJECT(member) | fits(member, address, bytes))) return address;
  report_stray(site, object, member, address, bytes, writes);
  __ir_trap();
}

static checker void report_division(uint site) {
  __sanitize_begin(site, "division by zero");
  blame_me(site);
}

void __sanitize_divide(uint site, bool by_zero) {
  if (by_zero) report_division(site);
}
