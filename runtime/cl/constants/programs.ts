// Constants of programs and kernels, grouped by their C type.

// cl_program_info
export const CL_PROGRAM_REFERENCE_COUNT = 0x1160;
export const CL_PROGRAM_CONTEXT = 0x1161;
export const CL_PROGRAM_NUM_DEVICES = 0x1162;
export const CL_PROGRAM_DEVICES = 0x1163;
export const CL_PROGRAM_SOURCE = 0x1164;
export const CL_PROGRAM_BINARY_SIZES = 0x1165;
export const CL_PROGRAM_BINARIES = 0x1166;
export const CL_PROGRAM_NUM_KERNELS = 0x1167;
export const CL_PROGRAM_KERNEL_NAMES = 0x1168;
export const CL_PROGRAM_IL = 0x1169;
export const CL_PROGRAM_SCOPE_GLOBAL_CTORS_PRESENT = 0x116a;
export const CL_PROGRAM_SCOPE_GLOBAL_DTORS_PRESENT = 0x116b;

// cl_program_build_info
export const CL_PROGRAM_BUILD_STATUS = 0x1181;
export const CL_PROGRAM_BUILD_OPTIONS = 0x1182;
export const CL_PROGRAM_BUILD_LOG = 0x1183;
export const CL_PROGRAM_BINARY_TYPE = 0x1184;
export const CL_PROGRAM_BUILD_GLOBAL_VARIABLE_TOTAL_SIZE = 0x1185;

// cl_program_binary_type
export const CL_PROGRAM_BINARY_TYPE_NONE = 0x0;
export const CL_PROGRAM_BINARY_TYPE_COMPILED_OBJECT = 0x1;
export const CL_PROGRAM_BINARY_TYPE_LIBRARY = 0x2;
export const CL_PROGRAM_BINARY_TYPE_EXECUTABLE = 0x4;

// cl_build_status
export const CL_BUILD_SUCCESS = 0;
export const CL_BUILD_NONE = -1;
export const CL_BUILD_ERROR = -2;
export const CL_BUILD_IN_PROGRESS = -3;

// cl_kernel_info
export const CL_KERNEL_FUNCTION_NAME = 0x1190;
export const CL_KERNEL_NUM_ARGS = 0x1191;
export const CL_KERNEL_REFERENCE_COUNT = 0x1192;
export const CL_KERNEL_CONTEXT = 0x1193;
export const CL_KERNEL_PROGRAM = 0x1194;
export const CL_KERNEL_ATTRIBUTES = 0x1195;

// cl_kernel_arg_info
export const CL_KERNEL_ARG_ADDRESS_QUALIFIER = 0x1196;
export const CL_KERNEL_ARG_ACCESS_QUALIFIER = 0x1197;
export const CL_KERNEL_ARG_TYPE_NAME = 0x1198;
export const CL_KERNEL_ARG_TYPE_QUALIFIER = 0x1199;
export const CL_KERNEL_ARG_NAME = 0x119a;

// cl_kernel_arg_address_qualifier
export const CL_KERNEL_ARG_ADDRESS_GLOBAL = 0x119b;
export const CL_KERNEL_ARG_ADDRESS_LOCAL = 0x119c;
export const CL_KERNEL_ARG_ADDRESS_CONSTANT = 0x119d;
export const CL_KERNEL_ARG_ADDRESS_PRIVATE = 0x119e;

// cl_kernel_arg_access_qualifier
export const CL_KERNEL_ARG_ACCESS_READ_ONLY = 0x11a0;
export const CL_KERNEL_ARG_ACCESS_WRITE_ONLY = 0x11a1;
export const CL_KERNEL_ARG_ACCESS_READ_WRITE = 0x11a2;
export const CL_KERNEL_ARG_ACCESS_NONE = 0x11a3;

// cl_kernel_arg_type_qualifier
export const CL_KERNEL_ARG_TYPE_NONE = 0;
export const CL_KERNEL_ARG_TYPE_CONST = 1 << 0;
export const CL_KERNEL_ARG_TYPE_RESTRICT = 1 << 1;
export const CL_KERNEL_ARG_TYPE_VOLATILE = 1 << 2;
export const CL_KERNEL_ARG_TYPE_PIPE = 1 << 3;

// cl_kernel_work_group_info
export const CL_KERNEL_WORK_GROUP_SIZE = 0x11b0;
export const CL_KERNEL_COMPILE_WORK_GROUP_SIZE = 0x11b1;
export const CL_KERNEL_LOCAL_MEM_SIZE = 0x11b2;
export const CL_KERNEL_PREFERRED_WORK_GROUP_SIZE_MULTIPLE = 0x11b3;
export const CL_KERNEL_PRIVATE_MEM_SIZE = 0x11b4;
export const CL_KERNEL_GLOBAL_WORK_SIZE = 0x11b5;

// cl_kernel_sub_group_info
export const CL_KERNEL_MAX_SUB_GROUP_SIZE_FOR_NDRANGE = 0x2033;
export const CL_KERNEL_SUB_GROUP_COUNT_FOR_NDRANGE = 0x2034;
export const CL_KERNEL_LOCAL_SIZE_FOR_SUB_GROUP_COUNT = 0x11b8;
export const CL_KERNEL_MAX_NUM_SUB_GROUPS = 0x11b9;
export const CL_KERNEL_COMPILE_NUM_SUB_GROUPS = 0x11ba;

// cl_intel_required_subgroup_size
export const CL_KERNEL_SPILL_MEM_SIZE_INTEL = 0x4109;
export const CL_KERNEL_COMPILE_SUB_GROUP_SIZE_INTEL = 0x410a;

// cl_kernel_exec_info
export const CL_KERNEL_EXEC_INFO_SVM_PTRS = 0x11b6;
export const CL_KERNEL_EXEC_INFO_SVM_FINE_GRAIN_SYSTEM = 0x11b7;
