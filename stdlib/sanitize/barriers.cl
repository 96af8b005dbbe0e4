// Finds barriers that only part of a group reaches. Every work-item runs up to its next barrier, or to its end, before
// any goes on, so the first that does something else than those before it shows the fault, and nothing waits.
#include "../collective/operations.h"
#include "state.h"

static global uint group_items;
// How many work-items wait at a barrier, and the first of them.
static global uint arrivals;
static global Actor waiting;
// One that has left the kernel, if `has_left`.
static global bool has_left;
static global Actor left;

static void diverge(Actor at_barrier, constant char *deed, Actor other) {
  __sanitize_begin(at_barrier.site, "barrier divergence: only part of a work-group reaches this barrier");
  __sanitize_say_actor("reached by", at_barrier);
  __sanitize_say_actor(deed, other);
  __sanitize_end();
}

static checker void miss(Actor at_barrier, Actor gone) {
  diverge(at_barrier, "missed, in leaving the kernel, by", gone);
}

static checker void start_group(constant char *texts, uint sites, uint agent_shift) {
  uint group = (__ir_group_id(2) * __ir_num_groups(1) + __ir_group_id(1)) * __ir_num_groups(0) + __ir_group_id(0);
  *__sanitize_launch() = (Launch){texts, sites, group, __sanitize_launch()->number + (group == 0)};
  group_items = GROUP_ITEMS;
  arrivals = 0;
  has_left = false;
  __sanitize_start_group(group == 0, agent_shift);
  __sanitize_declare(__ir_cast(uint, __ir_local()), LAUNCH_FIELD(LAUNCH_LOCAL_BYTES, 0));
}

void __sanitize_enter(uint texts, uint sites, uint agent_shift) {
  if (__ir_local_linear_id(0) == 0) start_group(__ir_cast(constant char *, texts), sites, agent_shift);
}

checker void __sanitize_arrive(uint site, cl_mem_fence_flags flags) {
  if (has_left) miss(ME(site), left);
  uint before = arrivals++;
  if (before == 0) waiting = ME(site);
  if (waiting.site != site) diverge(waiting, "missed, for another barrier, by", ME(site));
  if (before + 1 < group_items) return;
  if (__sanitize_launch()->is_pending) __sanitize_end();
  arrivals = 0;
  __sanitize_pass_barrier(flags);
}

void __sanitize_leave(uint site) {
  if (arrivals > 0) miss(waiting, ME(site));
  if (!has_left) left = ME(site);
  has_left = true;
  if (__sanitize_launch()->is_pending && __ir_local_linear_id(0) == group_items - 1) __sanitize_end();
}
