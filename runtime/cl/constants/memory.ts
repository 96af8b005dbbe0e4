// Constants of buffers, images, pipes and samplers, grouped by their C type.

// cl_mem_flags
export const CL_MEM_READ_WRITE = 1 << 0;
export const CL_MEM_WRITE_ONLY = 1 << 1;
export const CL_MEM_READ_ONLY = 1 << 2;
export const CL_MEM_USE_HOST_PTR = 1 << 3;
export const CL_MEM_ALLOC_HOST_PTR = 1 << 4;
export const CL_MEM_COPY_HOST_PTR = 1 << 5;
export const CL_MEM_HOST_WRITE_ONLY = 1 << 7;
export const CL_MEM_HOST_READ_ONLY = 1 << 8;
export const CL_MEM_HOST_NO_ACCESS = 1 << 9;
export const CL_MEM_SVM_FINE_GRAIN_BUFFER = 1 << 10;
export const CL_MEM_SVM_ATOMICS = 1 << 11;
export const CL_MEM_KERNEL_READ_AND_WRITE = 1 << 12;

// cl_mem_migration_flags
export const CL_MIGRATE_MEM_OBJECT_HOST = 1 << 0;
export const CL_MIGRATE_MEM_OBJECT_CONTENT_UNDEFINED = 1 << 1;

// cl_channel_order
export const CL_R = 0x10b0;
export const CL_A = 0x10b1;
export const CL_RG = 0x10b2;
export const CL_RA = 0x10b3;
export const CL_RGB = 0x10b4;
export const CL_RGBA = 0x10b5;
export const CL_BGRA = 0x10b6;
export const CL_ARGB = 0x10b7;
export const CL_INTENSITY = 0x10b8;
export const CL_LUMINANCE = 0x10b9;
export const CL_Rx = 0x10ba;
export const CL_RGx = 0x10bb;
export const CL_RGBx = 0x10bc;
export const CL_DEPTH = 0x10bd;
export const CL_DEPTH_STENCIL = 0x10be;
export const CL_sRGB = 0x10bf;
export const CL_sRGBx = 0x10c0;
export const CL_sRGBA = 0x10c1;
export const CL_sBGRA = 0x10c2;
export const CL_ABGR = 0x10c3;

// cl_channel_type
export const CL_SNORM_INT8 = 0x10d0;
export const CL_SNORM_INT16 = 0x10d1;
export const CL_UNORM_INT8 = 0x10d2;
export const CL_UNORM_INT16 = 0x10d3;
export const CL_UNORM_SHORT_565 = 0x10d4;
export const CL_UNORM_SHORT_555 = 0x10d5;
export const CL_UNORM_INT_101010 = 0x10d6;
export const CL_SIGNED_INT8 = 0x10d7;
export const CL_SIGNED_INT16 = 0x10d8;
export const CL_SIGNED_INT32 = 0x10d9;
export const CL_UNSIGNED_INT8 = 0x10da;
export const CL_UNSIGNED_INT16 = 0x10db;
export const CL_UNSIGNED_INT32 = 0x10dc;
export const CL_HALF_FLOAT = 0x10dd;
export const CL_FLOAT = 0x10de;
export const CL_UNORM_INT24 = 0x10df;
export const CL_UNORM_INT_101010_2 = 0x10e0;

// cl_mem_object_type
export const CL_MEM_OBJECT_BUFFER = 0x10f0;
export const CL_MEM_OBJECT_IMAGE2D = 0x10f1;
export const CL_MEM_OBJECT_IMAGE3D = 0x10f2;
export const CL_MEM_OBJECT_IMAGE2D_ARRAY = 0x10f3;
export const CL_MEM_OBJECT_IMAGE1D = 0x10f4;
export const CL_MEM_OBJECT_IMAGE1D_ARRAY = 0x10f5;
export const CL_MEM_OBJECT_IMAGE1D_BUFFER = 0x10f6;
export const CL_MEM_OBJECT_PIPE = 0x10f7;

// cl_mem_info
export const CL_MEM_TYPE = 0x1100;
export const CL_MEM_FLAGS = 0x1101;
export const CL_MEM_SIZE = 0x1102;
export const CL_MEM_HOST_PTR = 0x1103;
export const CL_MEM_MAP_COUNT = 0x1104;
export const CL_MEM_REFERENCE_COUNT = 0x1105;
export const CL_MEM_CONTEXT = 0x1106;
export const CL_MEM_ASSOCIATED_MEMOBJECT = 0x1107;
export const CL_MEM_OFFSET = 0x1108;
export const CL_MEM_USES_SVM_POINTER = 0x1109;
export const CL_MEM_PROPERTIES = 0x110a;

// cl_image_info
export const CL_IMAGE_FORMAT = 0x1110;
export const CL_IMAGE_ELEMENT_SIZE = 0x1111;
export const CL_IMAGE_ROW_PITCH = 0x1112;
export const CL_IMAGE_SLICE_PITCH = 0x1113;
export const CL_IMAGE_WIDTH = 0x1114;
export const CL_IMAGE_HEIGHT = 0x1115;
export const CL_IMAGE_DEPTH = 0x1116;
export const CL_IMAGE_ARRAY_SIZE = 0x1117;
export const CL_IMAGE_BUFFER = 0x1118;
export const CL_IMAGE_NUM_MIP_LEVELS = 0x1119;
export const CL_IMAGE_NUM_SAMPLES = 0x111a;

// cl_pipe_info
export const CL_PIPE_PACKET_SIZE = 0x1120;
export const CL_PIPE_MAX_PACKETS = 0x1121;
export const CL_PIPE_PROPERTIES = 0x1122;

// cl_addressing_mode
export const CL_ADDRESS_NONE = 0x1130;
export const CL_ADDRESS_CLAMP_TO_EDGE = 0x1131;
export const CL_ADDRESS_CLAMP = 0x1132;
export const CL_ADDRESS_REPEAT = 0x1133;
export const CL_ADDRESS_MIRRORED_REPEAT = 0x1134;

// cl_filter_mode
export const CL_FILTER_NEAREST = 0x1140;
export const CL_FILTER_LINEAR = 0x1141;

// cl_sampler_info
export const CL_SAMPLER_REFERENCE_COUNT = 0x1150;
export const CL_SAMPLER_CONTEXT = 0x1151;
export const CL_SAMPLER_NORMALIZED_COORDS = 0x1152;
export const CL_SAMPLER_ADDRESSING_MODE = 0x1153;
export const CL_SAMPLER_FILTER_MODE = 0x1154;
export const CL_SAMPLER_MIP_FILTER_MODE = 0x1155;
export const CL_SAMPLER_LOD_MIN = 0x1156;
export const CL_SAMPLER_LOD_MAX = 0x1157;
export const CL_SAMPLER_PROPERTIES = 0x1158;

// cl_map_flags
export const CL_MAP_READ = 1 << 0;
export const CL_MAP_WRITE = 1 << 1;
export const CL_MAP_WRITE_INVALIDATE_REGION = 1 << 2;

// cl_buffer_create_type
export const CL_BUFFER_CREATE_TYPE_REGION = 0x1220;
