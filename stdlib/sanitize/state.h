// What the checkers of `--sanitize` share. The compiler inserts their calls (compiler/sanitize), and the runtime runs a
// sanitized kernel on one thread, so groups run one after another and nothing here needs a lock.
//
// A `site` or an `object` is an offset into the program's texts: that of "file:line:column", or that of the size of
// an element, as a word, followed by a name.

#define UNKNOWN_OBJECT 0

#define checker __attribute__((noinline))

// Who made an access or reached a barrier. Both ids are linear.
typedef struct {
  uint site;
  uint group;
  uint item;
} Actor;

typedef struct {
  constant char *texts;
  uint group;
  // Counts the launches of the program.
  uint number;
} Launch;

#define ME(site) ((Actor){site, __sanitize_launch()->group, __ir_local_linear_id(0)})

#define LAUNCH_FIELD(offset, dimension) ((constant uint *)(__ir_launch() + (offset)))[dimension]
