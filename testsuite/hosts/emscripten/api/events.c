// Events, callbacks, markers and barriers.
#include "check.h"

#define STATUS(event) ASK(cl_int, clGetEventInfo, event, CL_EVENT_COMMAND_EXECUTION_STATUS)

typedef struct { cl_event event; cl_int status; cl_command_type type; } Heard;

static void hear(cl_event event, cl_int status, void *place) {
  *(Heard *)place = (Heard){event, status, ASK(cl_command_type, clGetEventInfo, event, CL_EVENT_COMMAND_TYPE)};
}

static void callbacks(void) {
  int got = 0, five = 5;
  cl_mem buffer = MADE(clCreateBuffer(context, CL_MEM_COPY_HOST_PTR, sizeof five, &five, &error));
  cl_event gate = MADE(clCreateUserEvent(context, &error)), read;
  Heard heard = {NULL, 1, 0};
  OK(clEnqueueReadBuffer(queue, buffer, CL_FALSE, 0, sizeof got, &got, 1, &gate, &read));
  OK(clSetEventCallback(read, CL_COMPLETE, hear, &heard));
  SAME(clSetEventCallback(read, CL_COMPLETE, NULL, NULL), CL_INVALID_VALUE);
  SAME(STATUS(read), CL_SUBMITTED);
  OK(clReleaseEvent(read));
  HOLDS(got == 0 && heard.event == NULL);
  // No call follows that could run the read, as in a program that sleeps until it is called back.
  OK(clSetUserEventStatus(gate, CL_COMPLETE));
  HOLDS(got == 5 && heard.event == read && heard.status == CL_COMPLETE && heard.type == CL_COMMAND_READ_BUFFER);
  SAME(clRetainEvent(read), CL_INVALID_EVENT);
  SAME(clSetUserEventStatus(gate, CL_COMPLETE), CL_INVALID_OPERATION);
  OK(clReleaseEvent(gate));

  gate = MADE(clCreateUserEvent(context, &error));
  OK(clEnqueueMarkerWithWaitList(queue, 1, &gate, &read) | clSetEventCallback(read, CL_COMPLETE, hear, &heard));
  OK(clSetUserEventStatus(gate, -77));
  SAME(STATUS(gate), -77);
  HOLDS(heard.status < 0);
  SAME(clWaitForEvents(1, &read), CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST);
  OK(clReleaseEvent(gate) | clReleaseEvent(read) | clReleaseMemObject(buffer));
}

static void markers(void) {
  cl_event both[2];
  OK(clEnqueueMarker(queue, &both[0]) | clEnqueueBarrier(queue) | clEnqueueWaitForEvents(queue, 1, both));
  OK(clEnqueueBarrierWithWaitList(queue, 0, NULL, &both[1]));
  cl_ulong time;
  SAME(clGetEventProfilingInfo(both[1], CL_PROFILING_COMMAND_END, sizeof time, &time, NULL), CL_PROFILING_INFO_NOT_AVAILABLE);
  OK(clWaitForEvents(2, both));
  SAME(ASK(cl_command_queue, clGetEventInfo, both[1], CL_EVENT_COMMAND_QUEUE), queue);
  time = ASK(cl_ulong, clGetEventProfilingInfo, both[0], CL_PROFILING_COMMAND_QUEUED);
  HOLDS(time > 0 && time < ASK(cl_ulong, clGetEventProfilingInfo, both[1], CL_PROFILING_COMMAND_END));
  OK(clRetainEvent(both[0]));
  SAME(ASK(cl_uint, clGetEventInfo, both[0], CL_EVENT_REFERENCE_COUNT), 2);

  SAME(clEnqueueMarker(queue, NULL), CL_INVALID_VALUE);
  SAME(clEnqueueWaitForEvents(queue, 0, NULL), CL_INVALID_VALUE);
  SAME(clEnqueueMarkerWithWaitList(queue, 1, NULL, NULL), CL_INVALID_EVENT_WAIT_LIST);
  SAME(clEnqueueMarkerWithWaitList(queue, 0, both, NULL), CL_INVALID_EVENT_WAIT_LIST);
  SAME(clEnqueueMarkerWithWaitList(queue, 1, (cl_event[]){NULL}, NULL), CL_INVALID_EVENT_WAIT_LIST);
  SAME(clWaitForEvents(0, NULL), CL_INVALID_VALUE);
  SAME(clWaitForEvents(1, (cl_event *)&queue), CL_INVALID_EVENT);
  OK(clReleaseEvent(both[0]) | clReleaseEvent(both[0]) | clReleaseEvent(both[1]));
}

static void note_failure(const char *message, const void *private_info, size_t size, void *log) {
  if (!private_info && size == 0) strncpy(log, message, 99);
}

static void traps(void) {
  char log[100] = "";
  cl_context usual = context;
  context = MADE(clCreateContext(NULL, 1, &device, note_failure, log, &error));
  cl_command_queue own = MADE(clCreateCommandQueue(context, device, 0, &error));
  cl_kernel stray = kernel_of("kernel void stray(uint address) { *(global int *)address = 1; }");
  cl_uint address = 0xf0000000;
  cl_event event;
  SET(stray, 0, address);
  OK(clEnqueueTask(own, stray, 0, NULL, &event));
  OK(clFlush(own));
  HOLDS(STATUS(event) < 0);
  HOLDS(strstr(log, "CL_OUT_OF_RESOURCES") && strstr(log, "stray"));
  OK(clReleaseEvent(event) | clReleaseKernel(stray) | clReleaseCommandQueue(own) | clReleaseContext(context));
  context = usual;
}

void events(void) {
  callbacks(), markers(), traps();
}
