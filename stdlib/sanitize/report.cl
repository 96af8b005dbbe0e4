// Words the report of a fault, as `printf` records that the runtime formats when the kernel has trapped.
#include "state.h"

// The most calls that are shown for one site.
#define MAX_CALLS 16
#define MAX_PHRASES (48 + 2 * MAX_CALLS)
#define PHRASE_WORDS 8
// The tag of one 32-bit integer, which also serves for `%s`.
#define WORD_TAG 0x10400

static global Launch launch;
static global uint report[PRINTF_RECORDS / 4 + MAX_PHRASES * PHRASE_WORDS];

global Launch *__sanitize_launch(void) { return &launch; }

checker void __sanitize_say(constant char *format, uint first, uint second, uint third) {
  uint used = report[PRINTF_USED / 4];
  uint8 phrase = (uint8)(4 * PHRASE_WORDS, __ir_cast(uint, format), WORD_TAG, first, WORD_TAG, second, WORD_TAG, third);
  vstore8(phrase, 0, report + (PRINTF_RECORDS + used) / 4);
  report[PRINTF_USED / 4] = used + 4 * PHRASE_WORDS;
}

void __sanitize_say(constant char *format, uint first) { __sanitize_say(format, first, 0, 0); }
void __sanitize_say(constant char *text) { __sanitize_say(text, 0, 0, 0); }

static uint text_at(uint offset) { return __ir_cast(uint, launch.texts + offset); }

uint __sanitize_name(uint object) { return text_at(object + 4); }

// A row of the tree of sites. `table` is 0 in a leaf.
typedef struct {
  uint first, text, table;
} Row;

// Goes down at most `*depth` rows towards a site, and gives the last of them. What is left of `*depth` was not needed.
static checker Row descend(uint site, private uint *depth) {
  Row row = {0, 0, launch.sites};
  for (; row.table && *depth > 0; --*depth) {
    constant uint *length = (constant uint *)(launch.texts + row.table);
    constant Row *found = (constant Row *)(length + 1) + *length - 1;
    while (found->first > site) found--;
    row = *found;
    site -= row.first;
  }
  return row;
}

// Starts a report, in place of that of an earlier launch. One that is pending comes first.
checker void __sanitize_begin(uint site, constant char *fault) {
  if (launch.is_pending) __sanitize_end();
  uint depth = UINT_MAX;
  report[PRINTF_USED / 4] = 0;
  __sanitize_say("%s: %s", text_at(descend(site, &depth).text), __ir_cast(uint, fault), 0);
}

void __sanitize_end(void) {
  *__ir_cast(global uint *, __ir_launch() + LAUNCH_REPORT) = __ir_cast(uint, &report[0]);
  __ir_trap();
}

static void say_ids(uint3 ids) {
  uint dimensions = LAUNCH_FIELD(LAUNCH_WORK_DIMENSIONS, 0);
  __sanitize_say(dimensions == 1 ? "%u" : dimensions == 2 ? "(%u, %u)" : "(%u, %u, %u)", ids.x, ids.y, ids.z);
}

static uint3 launch_sizes(uint offset) { return vload3(0, &LAUNCH_FIELD(offset, 0)); }

static uint3 unfold(uint linear, uint3 sizes) {
  return (uint3)(linear % sizes.x, linear / sizes.x % sizes.y, linear / sizes.x / sizes.y);
}

// A line of the report, which says who did what where.
checker void __sanitize_say_actor(constant char *deed, Actor actor) {
  uint3 whole = launch_sizes(LAUNCH_LOCAL_SIZE);
  uint3 group = unfold(actor.group, launch_sizes(LAUNCH_GROUP_COUNT));
  uint3 item = unfold(actor.item, min(whole, launch_sizes(LAUNCH_GLOBAL_SIZE) - group * whole));
  __sanitize_say("\n  %s work-item ", __ir_cast(uint, deed));
  say_ids(launch_sizes(LAUNCH_GLOBAL_OFFSET) + group * whole + item);
  __sanitize_say(" (local id ");
  say_ids(item);
  __sanitize_say(" in group ");
  say_ids(group);
  uint left = UINT_MAX;
  __sanitize_say(") at %s", text_at(descend(actor.site, &left).text));
  // The first row is the kernel's, and the last the site's own.
  uint calls = UINT_MAX - left - 2;
  for (uint shown = 0; shown < min(calls, (uint)MAX_CALLS); shown++) {
    uint depth = calls + 1 - shown;
    __sanitize_say("\n    in %s", text_at(descend(actor.site, &depth).text));
  }
  if (calls > MAX_CALLS) __sanitize_say("\n    and %u more", calls - MAX_CALLS);
}

// Names the element at `offset` bytes into an object of `size` bytes.
checker void __sanitize_say_element(uint object, int offset, uint size) {
  __sanitize_say("%s", __sanitize_name(object));
  if (object == UNKNOWN_OBJECT) return;
  uint element = *(constant uint *)(launch.texts + object);
  int index = offset < 0 ? (offset + 1) / (int)element - 1 : (uint)offset / element;
  __sanitize_say(" at index %d", index);
  if (size % element == 0) __sanitize_say(" (its size is %u, or %u bytes)", size / element, size, 0);
  else __sanitize_say(" (its size is %u bytes, which is no multiple of an element's %u)", size, element, 0);
}
