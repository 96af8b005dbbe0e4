// What the compiler reads of SPIR-V. The device reports the same.

export const SPIRV_LAST_MINOR_VERSION = 4;

export const SPIRV_INSTRUCTION_SETS = ['OpenCL.std', 'OpenCL.DebugInfo.100'] as const;

export const SPIRV_EXTENSIONS: readonly string[] = [
  'SPV_EXT_shader_atomic_float16_add',
  'SPV_EXT_shader_atomic_float_add',
  'SPV_EXT_shader_atomic_float_min_max',
  'SPV_KHR_bit_instructions',
  'SPV_KHR_expect_assume',
  'SPV_KHR_integer_dot_product',
  'SPV_KHR_linkonce_odr',
  'SPV_KHR_no_integer_wrap_decoration',
  'SPV_KHR_non_semantic_info',
  'SPV_KHR_subgroup_rotate',
  'SPV_KHR_uniform_group_instructions',
];

/** compiler/spirv/enumerants.ts has the names of these. */
export const SPIRV_CAPABILITIES: readonly number[] = [
  // Kernels, their types and pointers, pipes and device-side enqueue.
  4, 5, 6, 7, 8, 9, 10, 11, 12, 17, 19, 22, 38, 39,
  // Images and samplers.
  13, 14, 20, 43, 44, 46, 47,
  // Work-groups and sub-groups.
  18, 58, 61, 62, 63, 64, 65, 66, 67, 6026, 6400,
  // Atomics on floats.
  5612, 5613, 5616, 6033, 6034, 6095,
  // Hints, dot products and bit fields.
  5629, 6017, 6018, 6019, 6025,
];
