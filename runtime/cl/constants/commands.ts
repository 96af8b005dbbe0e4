// Constants of queues, commands and events, grouped by their C type.

// cl_command_queue_properties
export const CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE = 1 << 0;
export const CL_QUEUE_PROFILING_ENABLE = 1 << 1;
export const CL_QUEUE_ON_DEVICE = 1 << 2;
export const CL_QUEUE_ON_DEVICE_DEFAULT = 1 << 3;

// cl_command_queue_info
export const CL_QUEUE_CONTEXT = 0x1090;
export const CL_QUEUE_DEVICE = 0x1091;
export const CL_QUEUE_REFERENCE_COUNT = 0x1092;
export const CL_QUEUE_PROPERTIES = 0x1093;
export const CL_QUEUE_SIZE = 0x1094;
export const CL_QUEUE_DEVICE_DEFAULT = 0x1095;
export const CL_QUEUE_PROPERTIES_ARRAY = 0x1098;

// cl_event_info
export const CL_EVENT_COMMAND_QUEUE = 0x11d0;
export const CL_EVENT_COMMAND_TYPE = 0x11d1;
export const CL_EVENT_REFERENCE_COUNT = 0x11d2;
export const CL_EVENT_COMMAND_EXECUTION_STATUS = 0x11d3;
export const CL_EVENT_CONTEXT = 0x11d4;

// cl_command_type
export const CL_COMMAND_NDRANGE_KERNEL = 0x11f0;
export const CL_COMMAND_TASK = 0x11f1;
export const CL_COMMAND_NATIVE_KERNEL = 0x11f2;
export const CL_COMMAND_READ_BUFFER = 0x11f3;
export const CL_COMMAND_WRITE_BUFFER = 0x11f4;
export const CL_COMMAND_COPY_BUFFER = 0x11f5;
export const CL_COMMAND_READ_IMAGE = 0x11f6;
export const CL_COMMAND_WRITE_IMAGE = 0x11f7;
export const CL_COMMAND_COPY_IMAGE = 0x11f8;
export const CL_COMMAND_COPY_IMAGE_TO_BUFFER = 0x11f9;
export const CL_COMMAND_COPY_BUFFER_TO_IMAGE = 0x11fa;
export const CL_COMMAND_MAP_BUFFER = 0x11fb;
export const CL_COMMAND_MAP_IMAGE = 0x11fc;
export const CL_COMMAND_UNMAP_MEM_OBJECT = 0x11fd;
export const CL_COMMAND_MARKER = 0x11fe;
export const CL_COMMAND_ACQUIRE_GL_OBJECTS = 0x11ff;
export const CL_COMMAND_RELEASE_GL_OBJECTS = 0x1200;
export const CL_COMMAND_READ_BUFFER_RECT = 0x1201;
export const CL_COMMAND_WRITE_BUFFER_RECT = 0x1202;
export const CL_COMMAND_COPY_BUFFER_RECT = 0x1203;
export const CL_COMMAND_USER = 0x1204;
export const CL_COMMAND_BARRIER = 0x1205;
export const CL_COMMAND_MIGRATE_MEM_OBJECTS = 0x1206;
export const CL_COMMAND_FILL_BUFFER = 0x1207;
export const CL_COMMAND_FILL_IMAGE = 0x1208;
export const CL_COMMAND_SVM_FREE = 0x1209;
export const CL_COMMAND_SVM_MEMCPY = 0x120a;
export const CL_COMMAND_SVM_MEMFILL = 0x120b;
export const CL_COMMAND_SVM_MAP = 0x120c;
export const CL_COMMAND_SVM_UNMAP = 0x120d;
export const CL_COMMAND_SVM_MIGRATE_MEM = 0x120e;

// Execution status
export const CL_COMPLETE = 0x0;
export const CL_RUNNING = 0x1;
export const CL_SUBMITTED = 0x2;
export const CL_QUEUED = 0x3;

// cl_profiling_info
export const CL_PROFILING_COMMAND_QUEUED = 0x1280;
export const CL_PROFILING_COMMAND_SUBMIT = 0x1281;
export const CL_PROFILING_COMMAND_START = 0x1282;
export const CL_PROFILING_COMMAND_END = 0x1283;
export const CL_PROFILING_COMMAND_COMPLETE = 0x1284;
