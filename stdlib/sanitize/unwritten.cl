// Knows which bytes of private and local memory nothing has written, and reports a read of them once its value is used.
// An origin is the number of such a read. A value that depends on one passes it on to the memory that it is stored in.
//
// The cells are a cache of fixed size. What it has forgotten counts as written, so no fault is imagined.
#include "state.h"

#define PRIVATE_CELLS (1 << 18)
#define LOCAL_CELLS (1 << 17)
#define READS (1 << 13)

// The states of a byte, repeated through a word. A spare one is unwritten too, but may be read, as padding may.
#define WRITTEN 0u
#define SPARE 0x01010101u
#define UNWRITTEN 0xffffffffu

// For one word. Work-items that run side by side may write neighbouring bytes, so each has a state of its own.
typedef struct {
  uint address;
  uint origin;
  union {
    uchar bytes[4];
    uint all;
  } states;
} Cell;

typedef struct {
  uint origin;
  Actor actor;
  uint4 object;
  uint address, bytes;
} Read;

// Those of local memory come last.
static global Cell cells[PRIVATE_CELLS + LOCAL_CELLS];
static global Read reads[READS];
static global uint read_count;

// Null for other memory.
static global Cell *table_of(uint address) { return IS_PRIVATE(address) ? cells : IS_LOCAL(address) ? cells + PRIVATE_CELLS : 0; }

static global Cell *cell_of(global Cell *table, uint address) {
  return table + (address / 4 & ((table == cells ? PRIVATE_CELLS : LOCAL_CELLS) - 1));
}

// How many of these bytes the first step of a loop over them takes.
static uint step_at(uint address, uint end) { return address % 4 == 0 && end - address >= 4 ? 4 : 1; }

static __attribute__((always_inline)) void set(global Cell *table, uint address, uint bytes, uint state, uint origin) {
#pragma unroll 1
  for (uint end = address + bytes, step; address != end; address += step) {
    global Cell *cell = cell_of(table, address);
    step = step_at(address, end);
    if (cell->address != address / 4 * 4) {
      if (state == WRITTEN) continue;
      cell->address = address / 4 * 4;
      cell->states.all = WRITTEN;
    }
    if (state == UNWRITTEN) cell->origin = origin;
    if (step == 4) cell->states.all = state;
    else cell->states.bytes[address % 4] = state;
  }
}

// The states of the word that holds this byte.
static uint states_at(global Cell *table, uint address) {
  global Cell *cell = cell_of(table, address);
  return cell->address == address / 4 * 4 ? cell->states.all : WRITTEN;
}

static uint state_at(global Cell *table, uint address) { return (states_at(table, address) >> address % 4 * 8 & 0xff) * SPARE; }

// Whether the first byte is unwritten, and all have the bits of `least`.
static __attribute__((always_inline)) bool is_unwritten(global Cell *table, uint address, uint bytes, uint least) {
  if (state_at(table, address) != UNWRITTEN) return false;
#pragma unroll 1
  for (uint index = 1; index < bytes; index++) {
    if (~state_at(table, address + index) & least) return false;
  }
  return true;
}

static checker uint origin_of(global Cell *table, uint site, uint4 object, uint address, uint bytes) {
  uint origin = cell_of(table, address)->origin;
  if (origin) return origin;
  origin = read_count++ % INT_MAX + 1;
  reads[origin % READS] = (Read){origin, ME(site), object, address, bytes};
  return origin;
}

static checker void report(uint site, uint origin) {
  global Read *read = reads + origin % READS;
  if (__sanitize_launch()->is_pending) return;
  if (read->origin == origin) {
    __sanitize_begin_access(read->actor.site, "uninitialized ", false, read->bytes);
    __sanitize_say("from ");
    __sanitize_say_element(OBJECT(read->object), read->address - BASE(read->object), SIZE(read->object));
    __sanitize_say(", which nothing has written");
    __sanitize_say_actor("by", read->actor);
  } else {
    __sanitize_begin(site, "use of an uninitialized value, from memory that nothing has written");
  }
  __sanitize_say_actor("its value is used by", ME(site));
  // If another work-item writes it before the next barrier, the fault is a race.
  if (read->origin == origin && IS_PRIVATE(read->address)) __sanitize_end();
  __sanitize_launch()->is_pending = true;
}

void __sanitize_use(uint site, uint origin) {
  if (origin) report(site, origin);
}

// Reserving also clears away what another function's variable has left.
#pragma for NAME,STATE in reserve,SPARE declare,UNWRITTEN
checker void __sanitize_$NAME(uint address, uint bytes) {
  global Cell *table = table_of(address);
  if (table) set(table, address, bytes, $STATE, 0);
}
#pragma end

// An aggregate may be copied with parts that are unwritten. Only one with no other part is a fault, where it is kept.
checker void __sanitize_copy(uint site, uint8 shadow, uint source, uint target, uint bytes) {
  global Cell *from = table_of(source), *to = table_of(target);
  if (!to) {
    if (from && bytes > 0 && is_unwritten(from, source, bytes, SPARE)) report(site, origin_of(from, site, shadow.lo, source, bytes));
    return;
  }
#pragma unroll 1
  for (uint end = source + bytes, step; source != end; source += step, target += step) {
    uint state = from ? state_at(from, source) : WRITTEN;
    step = !from || states_at(from, source) == state ? step_at(source, end) : 1;
    set(to, target, step, state, from ? cell_of(from, source)->origin : 0);
  }
}

// An access has `count` lanes of `step` bytes. A lane counts as unwritten only if all its bytes are.
#pragma for N,LANES in _,1 4,4 16,16
checker uint$N __sanitize_load$LANES(uint site, uint8 shadow, uint address, uint count, uint step) {
  // An object that is not known may be a built-in's own, whose writes are not seen.
  global Cell *table = FLAGS(shadow) & IS_KNOWN ? table_of(address) : 0;
  uint$N origins = 0;
#pragma unroll 1
  for (uint lane = 0; table && lane < min(count, ${LANES}u); lane++, address += step) {
    if (is_unwritten(table, address, step, UNWRITTEN)) ((private uint *)&origins)[lane] = origin_of(table, site, shadow.lo, address, step);
  }
  return origins;
}

checker void __sanitize_store(uint site, uint address, uint count, uint step, uint$N origins) {
  global Cell *table = table_of(address);
  uint least = UINT_MAX;
#pragma unroll 1
  for (uint lane = 0; lane < min(count, ${LANES}u); lane++, address += step) {
    uint origin = ((private uint *)&origins)[lane];
    least = min(least, origin);
    if (table) set(table, address, step, origin ? UNWRITTEN : WRITTEN, origin);
  }
  if (!table) __sanitize_use(site, least);
}
#pragma end
