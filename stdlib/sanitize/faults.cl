// Reports of the faults that the kernel's own code detects: accesses that their object does not allow, and division.
#include "state.h"

static void blame_me(uint site) {
  __sanitize_say_actor("by", ME(site));
  __sanitize_end();
}

static void begin_access(uint site, constant char *fault, bool writes, uint bytes) {
  __sanitize_begin(site, fault);
  __sanitize_say(writes ? "write of " : "read of ");
  __sanitize_say(bytes == 1 ? "%u byte " : "%u bytes ", bytes);
}

// `is_known` says whether `base` and `size` are those of one object. If not, they only keep out the null page.
checker void __sanitize_stray(uint site, uint object, uint base, uint size, bool is_known, uint address, uint bytes,
                              bool writes) {
  uint offset = address - base;
  if (!is_known) {
    begin_access(site, "null pointer ", writes, bytes);
    __sanitize_say("at byte offset %d", address);
    if (object != UNKNOWN_OBJECT) __sanitize_say(" through %s", __sanitize_name(object));
  } else {
    bool is_inside = offset < size && bytes <= size - offset;
    begin_access(site, is_inside ? "forbidden " : "out-of-bounds ", writes, bytes);
    __sanitize_say(writes ? "to " : "from ");
    if (is_inside) __sanitize_say(writes ? "read-only " : "write-only ");
    __sanitize_say_element(object, offset, size);
  }
  blame_me(site);
}

checker void __sanitize_division(uint site) {
  __sanitize_begin(site, "division by zero");
  blame_me(site);
}
