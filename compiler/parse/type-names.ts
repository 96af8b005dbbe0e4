// The built-in types that are not keywords. The parser starts with them in scope as typedef names, whatever the
// language version; the checker gives them their meaning, and refuses those that the version lacks.

const ELEMENTS = ['char', 'uchar', 'short', 'ushort', 'int', 'uint', 'long', 'ulong', 'half', 'float', 'double'];

export const VECTOR_TYPE_NAMES: readonly string[] = ELEMENTS.flatMap((element) =>
  [2, 3, 4, 8, 16].map((lanes) => `${element}${lanes}`),
);

export const OTHER_TYPE_NAMES = [
  ...(['uchar', 'ushort', 'uint', 'ulong', 'size_t', 'ptrdiff_t', 'intptr_t', 'uintptr_t'] as const),
  ...(['image1d_t', 'image1d_array_t', 'image1d_buffer_t', 'image2d_t', 'image2d_array_t', 'image3d_t'] as const),
  ...(['image2d_depth_t', 'image2d_array_depth_t', 'sampler_t', 'event_t', 'cl_mem_fence_flags'] as const),
  ...(['atomic_int', 'atomic_uint', 'atomic_long', 'atomic_ulong', 'atomic_float', 'atomic_double'] as const),
  ...(['atomic_intptr_t', 'atomic_uintptr_t', 'atomic_size_t', 'atomic_ptrdiff_t', 'atomic_flag'] as const),
  ...(['atomic_half', 'memory_order', 'memory_scope', 'reserve_id_t'] as const),
  ...(['queue_t', 'clk_event_t', 'ndrange_t', 'kernel_enqueue_flags_t', 'clk_profiling_info'] as const),
] as const;
