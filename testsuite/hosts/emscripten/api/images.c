// Images, samplers and pipes.
#include "check.h"

static const cl_image_format BYTE = {CL_R, CL_UNSIGNED_INT8};
static const size_t CORNER[] = {0, 0, 0};

static void formats(void) {
  cl_uint count = 0, has_it = 0;
  OK(clGetSupportedImageFormats(context, CL_MEM_READ_WRITE, CL_MEM_OBJECT_IMAGE2D, 0, NULL, &count));
  cl_image_format *all = calloc(count, sizeof *all);
  OK(clGetSupportedImageFormats(context, CL_MEM_READ_WRITE, CL_MEM_OBJECT_IMAGE2D, count - 1, all, NULL));
  for (cl_uint index = 0; index < count; index++) has_it += !memcmp(all + index, &BYTE, sizeof BYTE);
  SAME(has_it, 1);
  SAME(all[count - 1].image_channel_order, 0);
  SAME(clGetSupportedImageFormats(context, CL_MEM_READ_WRITE, CL_MEM_OBJECT_IMAGE2D, 0, all, NULL), CL_INVALID_VALUE);
}

static void transfers(void) {
  // Three pixels in rows of four bytes.
  unsigned char rows[] = {1, 2, 3, 0, 4, 5, 6, 0, 7, 8, 9, 0}, got[9];
  cl_image_desc description = {.image_type = CL_MEM_OBJECT_IMAGE2D, .image_width = 3, .image_height = 3};
  cl_mem from = MADE(clCreateImage2D(context, CL_MEM_COPY_HOST_PTR, &BYTE, 3, 3, 4, rows, &error));
  cl_mem to = MADE(clCreateImage(context, 0, &BYTE, &description, NULL, &error));
  cl_mem buffer = MADE(clCreateBuffer(context, 0, 4, NULL, &error));
  SAME(ASK(size_t, clGetImageInfo, from, CL_IMAGE_ROW_PITCH), 4);
  SAME(ASK(cl_image_format, clGetImageInfo, to, CL_IMAGE_FORMAT).image_channel_data_type, CL_UNSIGNED_INT8);
  OK(clEnqueueFillImage(queue, to, (cl_uint[]){50, 0, 0, 0}, CORNER, SIZES(3, 3, 1), 0, NULL, NULL));
  OK(clEnqueueCopyImage(queue, from, to, SIZES(1, 1, 0), CORNER, SIZES(2, 1, 1), 0, NULL, NULL));
  OK(clEnqueueCopyImageToBuffer(queue, from, buffer, SIZES(2, 0, 0), SIZES(1, 3, 1), 1, 0, NULL, NULL));
  OK(clEnqueueCopyBufferToImage(queue, buffer, to, 2, SIZES(1, 2, 0), SIZES(2, 1, 1), 0, NULL, NULL));
  OK(clEnqueueWriteImage(queue, to, CL_FALSE, SIZES(0, 1, 0), SIZES(1, 2, 1), 4, 0, rows, 0, NULL, NULL));
  OK(clEnqueueReadImage(queue, to, CL_TRUE, CORNER, SIZES(3, 3, 1), 0, 0, got, 0, NULL, NULL));
  ARE(got, 5, 6, 50, 1, 50, 50, 4, 6, 9);

  // A column spans other pixels, which its unmap must leave alone.
  size_t pitch = 0;
  unsigned char *column = MADE(clEnqueueMapImage(queue, to, CL_TRUE, CL_MAP_WRITE, SIZES(1, 0, 0), SIZES(1, 3, 1), &pitch, NULL, 0, NULL, NULL, &error));
  HOLDS(column[0] == 6 && column[pitch] == 50 && column[2 * pitch] == 6);
  column[pitch] = 99;
  OK(clEnqueueFillImage(queue, to, (cl_uint[]){77, 0, 0, 0}, SIZES(2, 0, 0), SIZES(1, 2, 1), 0, NULL, NULL));
  OK(clEnqueueUnmapMemObject(queue, to, column, 0, NULL, NULL));
  OK(clEnqueueReadImage(queue, to, CL_TRUE, CORNER, SIZES(3, 3, 1), 0, 0, got, 0, NULL, NULL));
  ARE(got, 5, 6, 77, 1, 99, 77, 4, 6, 9);

  REFUSED(clEnqueueMapImage(queue, to, CL_TRUE, CL_MAP_READ, CORNER, SIZES(1, 1, 1), NULL, NULL, 0, NULL, NULL, &error), CL_INVALID_VALUE);
  REFUSED(clCreateImage(context, 0, NULL, &description, NULL, &error), CL_INVALID_IMAGE_FORMAT_DESCRIPTOR);
  REFUSED(clCreateImage(context, 0, &BYTE, NULL, NULL, &error), CL_INVALID_IMAGE_DESCRIPTOR);
  SAME(clEnqueueFillImage(queue, to, NULL, CORNER, SIZES(1, 1, 1), 0, NULL, NULL), CL_INVALID_VALUE);

  description = (cl_image_desc){.image_type = CL_MEM_OBJECT_IMAGE1D_BUFFER, .image_width = 4, .buffer = buffer};
  cl_mem line = MADE(clCreateImageWithProperties(context, NULL, 0, &BYTE, &description, NULL, &error));
  SAME(ASK(cl_mem, clGetImageInfo, line, CL_IMAGE_BUFFER), buffer);
  OK(clEnqueueReadImage(queue, line, CL_TRUE, SIZES(1, 0, 0), SIZES(3, 1, 1), 0, 0, got, 0, NULL, NULL));
  ARE(got, 3, 6, 9);
  OK(clReleaseMemObject(from) | clReleaseMemObject(to) | clReleaseMemObject(line) | clReleaseMemObject(buffer));
}

static void volumes(void) {
  unsigned char host[2][3][4] = {{{0}}};
  size_t row = 0, slice = 0, *far = SIZES(1, 1, 1);
  cl_mem image = MADE(clCreateImage3D(context, CL_MEM_USE_HOST_PTR, &BYTE, 2, 2, 2, 4, 12, host, &error));
  OK(clEnqueueFillImage(queue, image, (cl_uint[]){8, 0, 0, 0}, far, far, 0, NULL, NULL));
  REFUSED(clEnqueueMapImage(queue, image, CL_TRUE, CL_MAP_READ, far, far, &row, NULL, 0, NULL, NULL, &error), CL_INVALID_VALUE);
  void *mapped = MADE(clEnqueueMapImage(queue, image, CL_TRUE, CL_MAP_READ, far, far, &row, &slice, 0, NULL, NULL, &error));
  HOLDS(mapped == &host[1][1][1] && host[1][1][1] == 8 && row == 4 && slice == 12);
  OK(clEnqueueUnmapMemObject(queue, image, mapped, 0, NULL, NULL) | clFinish(queue) | clReleaseMemObject(image));
}

static void samplers(void) {
  cl_sampler_properties properties[] = {CL_SAMPLER_NORMALIZED_COORDS, CL_FALSE, CL_SAMPLER_FILTER_MODE, CL_FILTER_LINEAR, 0}, given[5];
  cl_sampler linear = MADE(clCreateSamplerWithProperties(context, properties, &error));
  cl_sampler repeating = MADE(clCreateSampler(context, CL_TRUE, CL_ADDRESS_REPEAT, CL_FILTER_NEAREST, &error));
  OK(clGetSamplerInfo(linear, CL_SAMPLER_PROPERTIES, sizeof given, given, NULL));
  OK(memcmp(given, properties, sizeof given));
  SAME(ASK(cl_bool, clGetSamplerInfo, repeating, CL_SAMPLER_NORMALIZED_COORDS), CL_TRUE);
  REFUSED(clCreateSampler(context, CL_TRUE, 0, CL_FILTER_NEAREST, &error), CL_INVALID_VALUE);

  float pixels[] = {10, 20}, got[2];
  cl_mem image = MADE(clCreateImage2D(context, CL_MEM_COPY_HOST_PTR, &(cl_image_format){CL_R, CL_FLOAT}, 2, 1, 0, pixels, &error));
  cl_mem out = MADE(clCreateBuffer(context, 0, sizeof got, NULL, &error));
  cl_kernel sample = kernel_of(
      "kernel void sample(global float *out, image2d_t image, sampler_t first, sampler_t second) {"
      "  out[0] = read_imagef(image, first, (float2)(1, 0.5f)).x;"
      "  out[1] = read_imagef(image, second, (float2)(1.75f, 0.5f)).x; }");
  SET(sample, 0, out), SET(sample, 1, image), SET(sample, 2, linear), SET(sample, 3, repeating);
  SAME(clSetKernelArg(sample, 2, sizeof image, &image), CL_INVALID_SAMPLER);
  SAME(clSetKernelArg(sample, 2, sizeof linear, NULL), CL_INVALID_SAMPLER);
  RUN(sample, 1);
  READ(out, got);
  ARE(got, 15, 20);
  OK(clRetainSampler(linear) | clReleaseSampler(linear) | clReleaseSampler(linear) | clReleaseSampler(repeating));
  SAME(clRetainSampler(linear), CL_INVALID_SAMPLER);
  OK(clReleaseKernel(sample) | clReleaseMemObject(image) | clReleaseMemObject(out));
}

static void pipes(void) {
  cl_mem pipe = MADE(clCreatePipe(context, 0, 12, 5, NULL, &error));
  SAME(ASK(cl_uint, clGetPipeInfo, pipe, CL_PIPE_PACKET_SIZE), 12);
  SAME(ASK(cl_uint, clGetPipeInfo, pipe, CL_PIPE_MAX_PACKETS), 5);
  REFUSED(clCreatePipe(context, 0, 0, 5, NULL, &error), CL_INVALID_PIPE_SIZE);
  OK(clReleaseMemObject(pipe));
}

void images(void) {
  formats(), transfers(), volumes(), samplers(), pipes();
}
