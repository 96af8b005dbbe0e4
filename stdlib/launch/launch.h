// A launch from an object file, where there is no runtime. compiler/object-file/launchers.ts calls these functions in
// turn, with plain words as arguments. They run outside any kernel, so they have no private memory and no variables: all
// their state is a `Launch` on the host's stack, and threads share nothing. After a failure, the later steps do nothing.

#define AT(T, address) __ir_cast(global T *, address)
#define ADDRESS(pointer) __ir_cast(uint, pointer)
#define ALIGN_UP(bytes, alignment) (((bytes) + ((alignment) - 1)) & -(alignment))
#define FOR_EACH_AXIS for (uint axis = 0; axis < 3; axis++)

// The arguments of an entry point.
typedef struct {
  uint block, private_area, local_area, first[3], count;
} Chunk;

typedef struct {
  Chunk chunk;
  int status;
  uint callers_stack;
  // What `malloc` gave, or 0.
  uint allocation;
  uint frame_bytes, item_bytes;
  ulong local_bytes;
  uint dimensions, global_size[3], global_offset[3], local_size[3], group_count[3];
  // The groups that are still to run, and the most of them that one call runs.
  ulong next, end;
  uint chunk_groups;
} Launch;

static void fail(global Launch *launch, int status) {
  if (!launch->status) launch->status = status;
}

static ulong volume(global uint *sizes) { return (ulong)sizes[0] * sizes[1] * sizes[2]; }
