// Finds room for the launch block and the thread's two areas: on the host's stack if they fit there, or else by `malloc`.

#include "launch.h"

#define STACK_ALIGNMENT 16u
// What a stack of unknown size, such as a thread's, is trusted to have left.
#define TRUSTED_STACK_BYTES (16 << 10)
// Kernels do not use the stack, but the C library's `printf` does, and address 0 is no place for anything.
#define SPARE_STACK_BYTES 1024
#define PRINTF_STACK_BYTES (16 << 10)
// It is emptied after each group.
#define PRINTF_CAPACITY_BYTES (1 << 20)

static uint push(uint bytes) {
  uint top = (__host_stack_pointer() - bytes) & -STACK_ALIGNMENT;
  __host_set_stack_pointer(top);
  return top;
}

// An overflow would overwrite data in silence. The linker puts the first stack before the data, or just after it.
static uint stack_room(void) {
  uint top = __host_stack_pointer();
  if (top <= __host_data_start()) return top;
  return top >= __host_data_end() && top <= __host_heap_start() ? top - __host_data_end() : TRUSTED_STACK_BYTES;
}

// Gives the launch's state.
uint __launch_begin(uint frame_bytes, uint item_bytes, uint local_bytes) {
  uint callers_stack = __host_stack_pointer();
  global Launch *launch = AT(Launch, push(sizeof(Launch)));
  launch->callers_stack = callers_stack;
  launch->status = launch->allocation = 0;
  launch->frame_bytes = frame_bytes;
  launch->item_bytes = item_bytes;
  launch->local_bytes = local_bytes;
  return ADDRESS(launch);
}

// Gives the offset of a local argument.
uint __launch_place_local(uint state, uint bytes) {
  global Launch *launch = AT(Launch, state);
  if (bytes == 0) fail(launch, STATUS_INVALID_ARG_SIZE);
  ulong offset = ALIGN_UP(launch->local_bytes, (ulong)MAX_ALIGNMENT);
  launch->local_bytes = offset + bytes;
  return offset;
}

static uint reserve(global Launch *launch, ulong bytes, uint spare_stack) {
  if (bytes + spare_stack <= stack_room()) return push(bytes);
  if (bytes > INT_MAX || !__host_has_malloc()) return 0;
  return launch->allocation = __host_malloc(bytes);
}

// Gives the launch block, complete but for its arguments, or 0 after a failure.
uint __launch_open(uint state, uint block_bytes, uint prints) {
  global Launch *launch = AT(Launch, state);
  if (launch->local_bytes > MAX_LOCAL_BYTES) fail(launch, STATUS_OUT_OF_RESOURCES);
  if (launch->status) return 0;
  ulong alignment = MAX_ALIGNMENT;
  ulong private_bytes = ALIGN_UP(launch->frame_bytes + launch->item_bytes * volume(launch->local_size), alignment);
  ulong local_bytes = ALIGN_UP(launch->local_bytes, alignment);
  // The guard before the areas also follows the block. Between the areas, each is the other's guard.
  ulong areas = ALIGN_UP(block_bytes, alignment) + GUARD_BYTES;
  ulong end = areas + private_bytes + local_bytes + (private_bytes + local_bytes ? GUARD_BYTES : 0);
  uint start = reserve(launch, alignment + end + (prints ? PRINTF_RECORDS + PRINTF_CAPACITY_BYTES : 0),
                       prints ? PRINTF_STACK_BYTES : SPARE_STACK_BYTES);
  if (!start) {
    fail(launch, STATUS_OUT_OF_RESOURCES);
    return 0;
  }

  uint block = launch->chunk.block = ALIGN_UP(start, alignment), output = block + end;
  launch->chunk.private_area = block + areas;
  launch->chunk.local_area = block + areas + private_bytes;
  // The address of the data stays 0, as the linker gives each variable its whole address.
  for (uint at = 0; at < LAUNCH_ARGUMENTS; at += sizeof(uint4)) *AT(uint4, block + at) = 0;
  *AT(uint, block + LAUNCH_WORK_DIMENSIONS) = launch->dimensions;
  FOR_EACH_AXIS {
    AT(uint, block + LAUNCH_GLOBAL_SIZE)[axis] = launch->global_size[axis];
    AT(uint, block + LAUNCH_GLOBAL_OFFSET)[axis] = launch->global_offset[axis];
    AT(uint, block + LAUNCH_LOCAL_SIZE)[axis] = launch->local_size[axis];
    AT(uint, block + LAUNCH_GROUP_COUNT)[axis] = launch->group_count[axis];
  }
  *AT(uint, block + LAUNCH_PRIVATE_BYTES) = private_bytes;
  *AT(uint, block + LAUNCH_LOCAL_BYTES) = local_bytes;
  if (prints) {
    *AT(uint, block + LAUNCH_PRINTF_BUFFER) = output;
    *AT(uint, output + PRINTF_USED) = 0;
    *AT(uint, output + PRINTF_CAPACITY) = PRINTF_CAPACITY_BYTES;
    launch->chunk_groups = 1;
  }
  return block;
}

// Gives the launch's status.
int __launch_end(uint state) {
  global Launch *launch = AT(Launch, state);
  int status = launch->status;
  if (launch->allocation) __host_free(launch->allocation);
  __host_set_stack_pointer(launch->callers_stack);
  return status;
}
