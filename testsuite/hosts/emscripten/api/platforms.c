// Platforms, devices, contexts and queues.
#include "check.h"

static void lists(void) {
  cl_uint count = 7;
  cl_device_id devices[2] = {NULL, NULL};
  OK(clGetPlatformIDs(0, NULL, &count));
  SAME(count, 1);
  SAME(clGetPlatformIDs(0, &platform, NULL), CL_INVALID_VALUE);
  SAME(clGetPlatformIDs(1, NULL, NULL), CL_INVALID_VALUE);
  OK(clGetDeviceIDs(NULL, CL_DEVICE_TYPE_ALL, 2, devices, &count));
  HOLDS(count == 1 && devices[0] == device && devices[1] == NULL);
  SAME(clGetDeviceIDs(platform, CL_DEVICE_TYPE_GPU, 1, devices, &count), CL_DEVICE_NOT_FOUND);
  SAME(count, 0);
  SAME(clGetDeviceIDs(platform, 1ull << 40, 1, devices, NULL), CL_INVALID_DEVICE_TYPE);
  SAME(clGetDeviceIDs((cl_platform_id)device, CL_DEVICE_TYPE_CPU, 1, devices, NULL), CL_INVALID_PLATFORM);
}

static void queries(void) {
  char name[8] = "-------";
  size_t size = 0;
  OK(clGetPlatformInfo(platform, CL_PLATFORM_NAME, 0, NULL, &size));
  SAME(size, sizeof "clwasm");
  SAME(clGetPlatformInfo(platform, CL_PLATFORM_NAME, size - 1, name, NULL), CL_INVALID_VALUE);
  SAME(name[0], '-');
  OK(clGetPlatformInfo(platform, CL_PLATFORM_NAME, size, name, NULL));
  OK(strcmp(name, "clwasm"));
  SAME(clGetPlatformInfo(platform, CL_DEVICE_NAME, sizeof name, name, NULL), CL_INVALID_VALUE);
  SAME(clGetDeviceInfo(NULL, CL_DEVICE_NAME, 0, NULL, &size), CL_INVALID_DEVICE);

  SAME(ASK(cl_device_type, clGetDeviceInfo, device, CL_DEVICE_TYPE), CL_DEVICE_TYPE_CPU);
  SAME(ASK(cl_platform_id, clGetDeviceInfo, device, CL_DEVICE_PLATFORM), platform);
  SAME(ASK(cl_bool, clGetDeviceInfo, device, CL_DEVICE_COMPILER_AVAILABLE), CL_TRUE);
  SAME(ASK(cl_bool, clGetDeviceInfo, device, CL_DEVICE_HOST_UNIFIED_MEMORY), CL_FALSE);
  SAME(ASK(cl_ulong, clGetDeviceInfo, device, CL_DEVICE_GLOBAL_MEM_SIZE), 1ull << 32);
  cl_name_version versions[16];
  OK(clGetDeviceInfo(device, CL_DEVICE_OPENCL_C_ALL_VERSIONS, sizeof versions, versions, &size));
  SAME(size % sizeof *versions, 0);
  SAME(versions[2].version, CL_MAKE_VERSION(1, 2, 0));
  OK(strcmp(versions[2].name, "OpenCL C"));

  const char *sets[16];
  OK(clGetDeviceInfo(device, CL_DEVICE_SPIRV_EXTENDED_INSTRUCTION_SETS, sizeof sets, sets, NULL));
  OK(strcmp(sets[0], "OpenCL.std"));

  cl_ulong before = 0, on_device = 0, on_host = 0;
  OK(clGetHostTimer(device, &before));
  OK(clGetDeviceAndHostTimer(device, &on_device, &on_host));
  HOLDS(before > 0 && on_host >= before && on_device == on_host);
  SAME(clGetHostTimer(device, NULL), CL_INVALID_VALUE);
  SAME(clGetDeviceAndHostTimer(device, NULL, &on_host), CL_INVALID_VALUE);

  SAME(clGetExtensionFunctionAddress("clNoSuchFunctionKHR"), NULL);
  SAME(clGetExtensionFunctionAddress(NULL), NULL);
  HOLDS(clGetExtensionFunctionAddress("clCreateProgramWithILKHR"));
  SAME(clGetExtensionFunctionAddressForPlatform(platform, "clFinish"), NULL);
  OK(clUnloadCompiler());
  OK(clUnloadPlatformCompiler(platform));
  SAME(clUnloadPlatformCompiler(NULL), CL_INVALID_PLATFORM);
  REFUSED(clCreateFromGLBuffer(context, CL_MEM_READ_WRITE, 1, &error), CL_INVALID_CONTEXT);
}

/** The test gives the device two threads. */
static void sub_devices(void) {
  cl_device_partition_property equally[] = {CL_DEVICE_PARTITION_EQUALLY, 1, 0}, given[4];
  cl_device_id parts[2];
  cl_uint count = 0;
  OK(clCreateSubDevices(device, equally, 0, NULL, &count));
  SAME(count, 2);
  SAME(clCreateSubDevices(device, equally, 1, parts, NULL), CL_INVALID_VALUE);
  SAME(clCreateSubDevices(device, NULL, 2, parts, NULL), CL_INVALID_VALUE);
  OK(clCreateSubDevices(device, equally, 2, parts, NULL));
  SAME(ASK(cl_device_id, clGetDeviceInfo, parts[1], CL_DEVICE_PARENT_DEVICE), device);
  SAME(ASK(cl_device_id, clGetDeviceInfo, device, CL_DEVICE_PARENT_DEVICE), NULL);
  OK(clGetDeviceInfo(parts[0], CL_DEVICE_PARTITION_TYPE, sizeof given, given, NULL));
  ARE(given, CL_DEVICE_PARTITION_EQUALLY, 1, 0);
  OK(clRetainDevice(parts[0]));
  SAME(ASK(cl_uint, clGetDeviceInfo, parts[0], CL_DEVICE_REFERENCE_COUNT), 2);
  OK(clReleaseDevice(parts[0]) | clReleaseDevice(parts[0]) | clReleaseDevice(parts[1]));
  SAME(clReleaseDevice(parts[0]), CL_INVALID_DEVICE);
}

static cl_context dying;

static void note_end(cl_context ended, void *log) {
  strcat(log, ended == dying ? "ended" : "another");
}

static void contexts(void) {
  cl_context_properties properties[] = {CL_CONTEXT_PLATFORM, (cl_context_properties)platform, 0}, given[3];
  char log[16] = "";
  dying = MADE(clCreateContextFromType(properties, CL_DEVICE_TYPE_CPU, NULL, NULL, &error));
  OK(clGetContextInfo(dying, CL_CONTEXT_PROPERTIES, sizeof given, given, NULL));
  OK(memcmp(given, properties, sizeof given));
  SAME(ASK(cl_device_id, clGetContextInfo, dying, CL_CONTEXT_DEVICES), device);
  OK(clSetContextDestructorCallback(dying, note_end, log));
  SAME(clSetContextDestructorCallback(dying, NULL, NULL), CL_INVALID_VALUE);
  OK(clRetainContext(dying));
  OK(clReleaseContext(dying));
  OK(strcmp(log, ""));
  OK(clReleaseContext(dying));
  OK(strcmp(log, "ended"));
  SAME(clRetainContext(dying), CL_INVALID_CONTEXT);

  REFUSED(clCreateContextFromType(NULL, CL_DEVICE_TYPE_GPU, NULL, NULL, &error), CL_DEVICE_NOT_FOUND);
  REFUSED(clCreateContext(NULL, 0, &device, NULL, NULL, &error), CL_INVALID_VALUE);
  REFUSED(clCreateContext(NULL, 1, NULL, NULL, NULL, &error), CL_INVALID_VALUE);
  REFUSED(clCreateContext(NULL, 1, &device, NULL, log, &error), CL_INVALID_VALUE);
  REFUSED(clCreateContext((cl_context_properties[]){CL_CONTEXT_PLATFORM, 1, 0}, 1, &device, NULL, NULL, &error), CL_INVALID_PLATFORM);
  SAME(clCreateContext((cl_context_properties[]){1, 1, 0}, 1, &device, NULL, NULL, NULL), NULL);
}

static void queues(void) {
  cl_queue_properties on_host[] = {CL_QUEUE_PROPERTIES, CL_QUEUE_PROFILING_ENABLE, 0}, given[3];
  clCreateCommandQueueWithPropertiesKHR_fn create = clGetExtensionFunctionAddressForPlatform(platform, "clCreateCommandQueueWithPropertiesKHR");
  cl_command_queue other = MADE(create(context, device, on_host, &error));
  OK(clGetCommandQueueInfo(other, CL_QUEUE_PROPERTIES_ARRAY, sizeof given, given, NULL));
  OK(memcmp(given, on_host, sizeof given));
  cl_command_queue_properties old = ~0ull;
  OK(clSetCommandQueueProperty(other, CL_QUEUE_PROFILING_ENABLE, CL_FALSE, &old));
  SAME(old, CL_QUEUE_PROFILING_ENABLE);
  SAME(ASK(cl_command_queue_properties, clGetCommandQueueInfo, other, CL_QUEUE_PROPERTIES), 0);
  OK(clRetainCommandQueue(other));
  SAME(ASK(cl_uint, clGetCommandQueueInfo, other, CL_QUEUE_REFERENCE_COUNT), 2);
  OK(clFlush(other) | clFinish(other) | clReleaseCommandQueue(other) | clReleaseCommandQueue(other));
  SAME(clFinish(other), CL_INVALID_COMMAND_QUEUE);
  SAME(clFlush((cl_command_queue)context), CL_INVALID_COMMAND_QUEUE);
  REFUSED(clCreateCommandQueue(context, device, 1ull << 33, &error), CL_INVALID_VALUE);

  cl_queue_properties on_device[] = {
      CL_QUEUE_PROPERTIES, CL_QUEUE_ON_DEVICE | CL_QUEUE_OUT_OF_ORDER_EXEC_MODE_ENABLE, CL_QUEUE_SIZE, 4096, 0};
  other = MADE(clCreateCommandQueueWithProperties(context, device, on_device, &error));
  SAME(ASK(cl_uint, clGetCommandQueueInfo, other, CL_QUEUE_SIZE), 4096);
  OK(clSetDefaultDeviceCommandQueue(context, device, other));
  SAME(ASK(cl_command_queue, clGetCommandQueueInfo, queue, CL_QUEUE_DEVICE_DEFAULT), other);
  OK(clReleaseCommandQueue(other));
}

void platforms(void) {
  lists(), queries(), sub_devices(), contexts(), queues();
}
