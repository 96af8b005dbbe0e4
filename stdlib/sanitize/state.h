// What the checkers of `--sanitize` share. The compiler inserts their calls (compiler/sanitize), and the runtime runs a
// sanitized kernel on one thread, so groups run one after another and nothing here needs a lock.
//
// A `site` is the number of a place in the source and of the calls that led there: see compiler/sanitize/sites.ts.
// An `object` is an offset into the program's texts: that of the size of an element, as a word, followed by a name.

#define UNKNOWN_OBJECT 0

// A shadow, as in compiler/sanitize/shadows.ts, has the bounds of an object and then those of a member.
#define OBJECT(bounds) (bounds).x
#define BASE(bounds) (bounds).y
#define SIZE(bounds) (bounds).z
#define FLAGS(bounds) (bounds).w

#define checker __attribute__((noinline))

// Who made an access or reached a barrier. Both ids are linear.
typedef struct {
  uint site;
  uint group;
  uint item;
} Actor;

typedef struct {
  constant char *texts;
  uint sites;
  uint group;
  // Counts the launches of the program.
  uint number;
  // Whether a report is worded, and waits for the next barrier or the end of the group.
  bool is_pending;
} Launch;

#define ME(site) ((Actor){site, __sanitize_launch()->group, __ir_local_linear_id(0)})

#define LAUNCH_FIELD(offset, dimension) ((constant uint *)(__ir_launch() + (offset)))[dimension]

#define IS_PRIVATE(address) ((address) - __ir_cast(uint, __ir_private()) < LAUNCH_FIELD(LAUNCH_PRIVATE_BYTES, 0))
#define IS_LOCAL(address) ((address) - __ir_cast(uint, __ir_local()) < LAUNCH_FIELD(LAUNCH_LOCAL_BYTES, 0))
