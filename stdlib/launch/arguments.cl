// The arguments that are more than a store: aggregates, images and samplers.

#include "launch.h"

// `clwasm_image` of the header.
typedef struct {
  uint pixels, width, height, depth, layers, row_pitch, slice_pitch, channel_order, channel_type;
} HostImage;

void __launch_copy(uint target, uint source, uint bytes) {
  uint done = 0;
  for (; done + sizeof(uint4) <= bytes; done += sizeof(uint4)) *AT(uint4, target + done) = *AT(uint4, source + done);
  for (; done < bytes; done++) *AT(uchar, target + done) = *AT(uchar, source + done);
}

void __launch_check_sampler(uint state, uint sampler) {
  uint filter = sampler & (CLK_FILTER_NEAREST | CLK_FILTER_LINEAR);
  uint addressing = sampler & ~(filter | CLK_NORMALIZED_COORDS_TRUE);
  bool has_both_filters = filter > CLK_FILTER_LINEAR;
  if (has_both_filters || addressing > CLK_ADDRESS_MIRRORED_REPEAT) fail(AT(Launch, state), STATUS_INVALID_SAMPLER);
}

// `formats` is the table that compiler/object-file/abi.ts describes.
void __launch_describe_image(uint state, uint descriptor, uint address, uint formats, uint has_height, uint has_depth,
                             uint has_layers) {
  global Launch *launch = AT(Launch, state);
  global HostImage *image = AT(HostImage, address);
  if (!image || !image->pixels) return fail(launch, STATUS_INVALID_MEM_OBJECT);
  uint row = image->channel_order - CLK_R, column = image->channel_type - CLK_SNORM_INT8;
  int pixel_bytes = row < FORMAT_TABLE_SIDE && column < FORMAT_TABLE_SIDE
                        ? AT(char, formats)[row * FORMAT_TABLE_SIDE + column]
                        : STATUS_INVALID_IMAGE_FORMAT_DESCRIPTOR;
  if (pixel_bytes < 0) return fail(launch, pixel_bytes);

  uint height = has_height ? image->height : 1, depth = has_depth ? image->depth : 1;
  uint layers = has_layers ? image->layers : 1;
  // These products may be far beyond 32 bits.
  double row_bytes = (double)image->width * pixel_bytes;
  double row_pitch = image->row_pitch ? image->row_pitch : row_bytes;
  double slice_bytes = row_pitch * height;
  double slice_pitch = image->slice_pitch && (has_depth || has_layers) ? image->slice_pitch : slice_bytes;
  bool is_empty = !image->width || !height || !depth || !layers;
  if (is_empty || slice_pitch * depth * layers > INT_MAX) fail(launch, STATUS_INVALID_IMAGE_SIZE);
  if (row_pitch < row_bytes || slice_pitch < slice_bytes) fail(launch, STATUS_INVALID_IMAGE_DESCRIPTOR);

  *AT(uint, descriptor + IMAGE_PIXELS) = image->pixels;
  *AT(uint, descriptor + IMAGE_WIDTH) = image->width;
  *AT(uint, descriptor + IMAGE_HEIGHT) = height;
  *AT(uint, descriptor + IMAGE_DEPTH) = depth;
  *AT(uint, descriptor + IMAGE_LAYERS) = layers;
  *AT(uint, descriptor + IMAGE_PIXEL_PITCH) = pixel_bytes;
  *AT(uint, descriptor + IMAGE_ROW_PITCH) = row_pitch;
  *AT(uint, descriptor + IMAGE_SLICE_PITCH) = slice_pitch;
  *AT(uint, descriptor + IMAGE_CHANNEL_ORDER) = image->channel_order;
  *AT(uint, descriptor + IMAGE_CHANNEL_TYPE) = image->channel_type;
}
