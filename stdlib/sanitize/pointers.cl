// Remembers the shadows of pointers while they lie in private memory, by their value. A value that was stored with two
// different shadows, as the end of one array and the start of the next may be, is not recalled.
#include "state.h"

#define ENTRY_BITS 12

typedef struct {
  uint8 shadow;
  uint pointer;
  uint launch;
  bool is_ambiguous;
} Entry;

static global Entry entries[1 << ENTRY_BITS];

static global Entry *entry_of(uint pointer) { return entries + (pointer * 0x9e3779b1u >> (32 - ENTRY_BITS)); }

static bool holds(global Entry *entry, uint pointer) {
  return entry->pointer == pointer && entry->launch == __sanitize_launch()->number;
}

checker void __sanitize_remember(uint pointer, uint8 shadow) {
  global Entry *entry = entry_of(pointer);
  if (holds(entry, pointer)) {
    entry->is_ambiguous |= any(entry->shadow.lo != shadow.lo);
    // A struct and its first member have one address.
    if (any(entry->shadow.hi != shadow.hi)) entry->shadow.hi = 0;
  } else {
    *entry = (Entry){shadow, pointer, __sanitize_launch()->number, false};
  }
}

checker uint8 __sanitize_recall(uint pointer, uint8 otherwise) {
  global Entry *entry = entry_of(pointer);
  return holds(entry, pointer) && !entry->is_ambiguous ? entry->shadow : otherwise;
}
