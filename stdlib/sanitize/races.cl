// Finds data races. A cell for each address holds a read, a write and an atomic, each with its work-item and the time
// on a clock that ticks at each group, barrier and acquiring atomic. An access races with one of another work-item
// unless a barrier of their group, or such an atomic, lies between them.
//
// The cells are a cache of fixed size, so a far older access may be forgotten, but none is ever imagined. The clock
// runs on from launch to launch, which saves clearing them.
#include "state.h"

#define GLOBAL_CELLS (1 << 19)
#define LOCAL_CELLS (1 << 16)

enum { READ, ATOMIC_READ, WRITE, ATOMIC_WRITE };
#define IS_ATOMIC(kind) ((kind) & ATOMIC_READ)
#define WRITES(kind) ((kind) & WRITE)

typedef struct {
  uint time;
  uint site;
  uint group;
  ushort item;
  ushort kind;
} Access;

typedef struct {
  uint address;
  Access read, write, atomic;
} Cell;

// Those of local memory come last.
static global Cell cells[GLOBAL_CELLS + LOCAL_CELLS];

static global struct {
  uint now, launch, group, barrier;
  // The last barriers with a fence for local and for global memory.
  uint local_fence, global_fence;
  // The last acquiring atomic, and the last that a barrier has passed on to the whole group.
  uint acquired, acquired_by_all;
} clock;

// Work-items whose ids are equal after this shift count as one agent, and never race with each other.
static global uint agent_shift;
static global uint acquirer;

void __sanitize_start_group(bool starts_launch, uint shift) {
  if (starts_launch && clock.now > INT_MAX) {
    for (uint index = 0; index < GLOBAL_CELLS + LOCAL_CELLS; index++) cells[index].address = 0;
    clock.now = 0;
  }
  clock.group = clock.barrier = clock.local_fence = clock.global_fence = ++clock.now;
  if (starts_launch) clock.launch = clock.now;
  clock.acquired = clock.acquired_by_all = clock.launch;
  agent_shift = shift;
}

void __sanitize_pass_barrier(cl_mem_fence_flags flags) {
  clock.barrier = ++clock.now;
  if (flags & CLK_LOCAL_MEM_FENCE) clock.local_fence = clock.now;
  if (flags & CLK_GLOBAL_MEM_FENCE) clock.global_fence = clock.now;
  clock.acquired_by_all = clock.acquired;
}

// A work-item that has looked at an atomic may have learnt of anything that has happened so far.
checker void __sanitize_acquire(void) {
  clock.acquired = ++clock.now;
  acquirer = __ir_local_linear_id(0) >> agent_shift;
}

// Whether nothing orders an earlier access before the work-item's present one. `since` is the last barrier that would.
static __attribute__((always_inline)) bool is_concurrent(global Access *earlier, uint since, bool is_local) {
  uint agent = __ir_local_linear_id(0) >> agent_shift, time = earlier->time;
  if (time < (agent == acquirer ? clock.acquired : clock.acquired_by_all)) return false;
  if (time < clock.group) return !is_local;
  return time >= since && earlier->item >> agent_shift != agent;
}

static constant char *deed_of(uint kind) {
  if (IS_ATOMIC(kind)) return WRITES(kind) ? "updated atomically by" : "read, as atomic or volatile, by";
  return WRITES(kind) ? "written by" : "read by";
}

static checker void report(global Access *earlier, uint site, uint kind, uint object, uint offset, uint size) {
  __sanitize_launch()->is_pending = false;
  __sanitize_begin(site, "data race on ");
  __sanitize_say_element(object, offset, size);
  __sanitize_say_actor(deed_of(kind), ME(site));
  __sanitize_say_actor(deed_of(earlier->kind), (Actor){earlier->site, earlier->group, earlier->item});
  if (earlier->time >= clock.group && earlier->time < clock.barrier) {
    __sanitize_say("\n  a barrier lies between them, but its flags do not name this address space");
  }
  __sanitize_end();
}

// The access has `count` lanes of `step` bytes. It `clashes` with an earlier write unless it repeats that.
static __attribute__((always_inline)) void track(uint kind, uint site, uint object, uint base, uint size, uint address,
                                                 uint count, uint step, bool clashes) {
  if (IS_PRIVATE(address)) return;
  bool is_local = IS_LOCAL(address);
  global Cell *table = is_local ? cells + GLOBAL_CELLS : cells;
  uint length = is_local ? LOCAL_CELLS : GLOBAL_CELLS;
#pragma unroll 1
  for (; count > 0; count--, address += step) {
    global Cell *cell = table + ((address / 4 + address % 4 * (length / 4)) & (length - 1));
    if (cell->address != address) {
      cell->address = address;
      cell->read.time = cell->write.time = cell->atomic.time = 0;
    }
    // Any barrier ends a read, but only one with the right fence makes a write visible.
    bool meets_read = is_concurrent(&cell->read, clock.barrier, is_local);
    bool meets_write = is_concurrent(&cell->write, is_local ? clock.local_fence : clock.global_fence, is_local);
    bool meets_atomic = is_concurrent(&cell->atomic, clock.barrier, is_local);
    global Access *rival = 0;
    if (meets_atomic && !IS_ATOMIC(kind) && WRITES(kind | cell->atomic.kind)) rival = &cell->atomic;
    if (meets_read && WRITES(kind)) rival = &cell->read;
    if (meets_write && clashes) rival = &cell->write;
    if (rival) report(rival, site, kind, object, address - base, size);
    // Of two concurrent accesses the older is kept: it alone can race with what this work-item does next.
    if (IS_ATOMIC(kind) ? meets_atomic : WRITES(kind) ? meets_write : meets_read) continue;
    global Access *record = IS_ATOMIC(kind) ? &cell->atomic : WRITES(kind) ? &cell->write : &cell->read;
    *record = (Access){clock.now, site, __sanitize_launch()->group, __ir_local_linear_id(0), kind};
  }
}

#pragma for NAME,KIND in read,READ write,WRITE atomic_read,ATOMIC_READ atomic_write,ATOMIC_WRITE
static checker void track_$NAME(uint site, uint object, uint base, uint size, uint address, uint count, uint step,
                                bool clashes) {
  track($KIND, site, object, base, size, address, count, step, clashes);
}

void __sanitize_$NAME(uint site, uint8 shadow, uint address, uint count, uint step, bool clashes) {
  if (!(FLAGS(shadow) & IS_SHARED)) return;
  track_$NAME(site, OBJECT(shadow), BASE(shadow), SIZE(shadow), address, count, step, clashes);
}
#pragma end
