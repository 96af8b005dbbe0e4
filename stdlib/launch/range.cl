// Checks a range and divides it into the groups that will run, by the rules of runtime/schedule/range.ts.

#include "launch.h"

// `clwasm_range` of the header.
typedef struct {
  uint dimensions, global_size[3], local_size[3], global_offset[3], part_index, part_count;
} Range;

#define MAX_ITEMS 0x1p53
#define MAX_CHOSEN_GROUP_SIZE 256
// The host's stack or heap may be small.
#define MAX_CHOSEN_AREA_BYTES (1 << 18)
#define MAX_ROW_ITEMS 8192
// In operations, as a kernel's cost counts them. A row this long hides the cost of starting it.
#define ROW_COST 20000
// Engines swap in optimised code only between calls, so a call runs about this much.
#define CHUNK_COST 1000000
// Each part has this many rows, if there are the work-items, so that parts are about even.
#define MIN_ROWS 32

static ulong least(ulong one, ulong other) { return one < other ? one : other; }
static ulong most(ulong one, ulong other) { return one > other ? one : other; }
static ulong divide_up(ulong total, ulong size) { return (total + size - 1) / size; }

// Leaves a local size of 0 where it is to be chosen.
void __launch_check_range(uint state, uint address, uint required_x, uint required_y, uint required_z, uint is_uniform,
                          uint required_sub_groups, uint sub_group_size) {
  global Launch *launch = AT(Launch, state);
  global Range *range = AT(Range, address);
  if (!range) return fail(launch, STATUS_INVALID_VALUE);
  launch->dimensions = range->dimensions;
  if (range->dimensions < 1 || range->dimensions > 3) return fail(launch, STATUS_INVALID_WORK_DIMENSION);

  double items = 1;
  ulong group_items = 1;
  bool keeps_ids = true, is_too_long = false, fits = true;
  FOR_EACH_AXIS {
    bool is_used = axis < range->dimensions;
    uint required = axis == 0 ? required_x : axis == 1 ? required_y : required_z;
    uint size = launch->global_size[axis] = is_used ? range->global_size[axis] : 1;
    uint offset = launch->global_offset[axis] = is_used ? range->global_offset[axis] : 0;
    uint given = is_used ? range->local_size[axis] : 0;
    uint usual = !required_sub_groups ? !is_used : axis == 0 ? required_sub_groups * sub_group_size : 1;
    uint group = launch->local_size[axis] = given ? given : required ? required : usual;
    items *= size;
    group_items *= group ? group : 1;
    keeps_ids &= size <= ~offset;
    is_too_long |= group > MAX_GROUP_SIZE;
    fits &= (!required || group == required) && (!is_uniform || !group || size % group == 0);
  }
  fits &= !required_sub_groups || divide_up(group_items, sub_group_size) == required_sub_groups;
  if (items >= MAX_ITEMS) fail(launch, STATUS_INVALID_GLOBAL_WORK_SIZE);
  if (!keeps_ids) fail(launch, STATUS_INVALID_GLOBAL_OFFSET);
  if (is_too_long) fail(launch, STATUS_INVALID_WORK_ITEM_SIZE);
  if (!fits || group_items > MAX_GROUP_SIZE) fail(launch, STATUS_INVALID_WORK_GROUP_SIZE);
  if (range->part_index >= most(range->part_count, 1)) fail(launch, STATUS_INVALID_VALUE);
}

// The largest multiple of `step` up to `limit` that divides `size`.
static uint largest_divisor(uint size, uint limit, uint step) {
  uint divisor = least(size, limit) / step * step;
  while (divisor > step && size % divisor) divisor -= step;
  return most(divisor, 1);
}

static uint choose_along_lanes(uint size, uint room, uint width, bool is_uniform) {
  if (size % width == 0 && width <= room) return largest_divisor(size, room, width);
  uint longest = largest_divisor(size, room, 1);
  return is_uniform || longest == size ? longest : room;
}

static void choose_group(global Launch *launch, uint lane_axis, uint width, bool is_uniform) {
  uint room = MAX_CHOSEN_GROUP_SIZE;
  while (room > width && (ulong)launch->item_bytes * room > MAX_CHOSEN_AREA_BYTES) room /= 2;
  FOR_EACH_AXIS room = most(room / most(launch->local_size[axis], 1), 1);
  for (uint turn = 0; turn < 3; turn++) {
    uint axis = turn < 2 ? turn ^ lane_axis : turn, size = launch->global_size[axis];
    if (launch->local_size[axis]) continue;
    launch->local_size[axis] = turn ? largest_divisor(size, room, 1) : choose_along_lanes(size, room, width, is_uniform);
    room /= launch->local_size[axis];
  }
}

static uint choose_row(global Launch *launch, uint parts, uint lane_axis, uint width, uint cost) {
  ulong fair = parts > 1 ? volume(launch->global_size) / MIN_ROWS / parts : MAX_ROW_ITEMS;
  ulong wanted = most(least(least(ROW_COST / cost, fair), MAX_ROW_ITEMS), width);
  uint length = launch->global_size[lane_axis], pieces = divide_up(length, wanted);
  return pieces > 1 ? divide_up(divide_up(length, pieces), width) * width : most(length, 1);
}

// Where share `index` starts, if `total` things are shared out evenly.
static ulong share_start(ulong total, uint index, uint count) {
  return total / count * index + total % count * index / count;
}

// The sizes depend on the kernel and the range alone, so that the parts of a range agree on them wherever they run.
void __launch_plan(uint state, uint address, uint is_uniform, uint observes_groups, uint lane_axis, uint width,
                   uint cost) {
  global Launch *launch = AT(Launch, state);
  global Range *range = AT(Range, address);
  if (launch->status) return;
  uint parts = most(range->part_count, 1);
  cost = most(cost, 1);
  // A kernel that cannot tell runs in rows. A part then has the rows of a whole number of the host's groups.
  uint rows = 1;
  if (observes_groups) {
    choose_group(launch, lane_axis, width, is_uniform);
  } else {
    bool keeps_groups = parts > 1 && volume(launch->local_size) > 0;
    uint length = keeps_groups ? launch->local_size[lane_axis] : choose_row(launch, parts, lane_axis, width, cost);
    if (keeps_groups) rows = volume(launch->local_size) / length;
    FOR_EACH_AXIS launch->local_size[axis] = axis == lane_axis ? length : 1;
  }
  FOR_EACH_AXIS launch->group_count[axis] = divide_up(launch->global_size[axis], launch->local_size[axis]);
  ulong groups = volume(launch->group_count), shared = divide_up(groups, rows);
  launch->next = least(share_start(shared, range->part_index, parts) * rows, groups);
  launch->end = least(share_start(shared, range->part_index + 1, parts) * rows, groups);
  launch->chunk_groups = most(CHUNK_COST / cost / volume(launch->local_size), 1);
}

// Gives the address of the entry point's next arguments, or 0 when nothing is left to run.
uint __launch_next_chunk(uint state) {
  global Launch *launch = AT(Launch, state);
  if (launch->status || launch->next == launch->end) return 0;
  ulong rest = launch->next;
  FOR_EACH_AXIS {
    launch->chunk.first[axis] = rest % launch->group_count[axis];
    rest /= launch->group_count[axis];
  }
  launch->chunk.count = least(launch->chunk_groups, launch->end - launch->next);
  launch->next += launch->chunk.count;
  return ADDRESS(&launch->chunk);
}
