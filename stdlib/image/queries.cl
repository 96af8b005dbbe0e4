// Questions about an image, each answered from its descriptor.

#include "image.h"

#pragma for ACCESS in read_only write_only read_write

#pragma for SHAPE in 1d 1d_buffer 1d_array 2d 2d_array 2d_depth 2d_array_depth 3d
#pragma for NAME,FIELD in width,WIDTH channel_order,CHANNEL_ORDER channel_data_type,CHANNEL_TYPE
int get_image_$NAME($ACCESS image${SHAPE}_t image) { return field(IMAGE(image), IMAGE_$FIELD); }
#pragma end
#pragma end

#pragma for SHAPE in 2d 2d_array 2d_depth 2d_array_depth 3d
int get_image_height($ACCESS image${SHAPE}_t image) { return field(IMAGE(image), IMAGE_HEIGHT); }
#pragma end

int get_image_depth($ACCESS image3d_t image) { return field(IMAGE(image), IMAGE_DEPTH); }

#pragma for SHAPE in 2d 2d_array 2d_depth 2d_array_depth
int2 get_image_dim($ACCESS image${SHAPE}_t image) { return (int2)(get_image_width(image), get_image_height(image)); }
#pragma end

int4 get_image_dim($ACCESS image3d_t image) {
  return (int4)(get_image_width(image), get_image_height(image), get_image_depth(image), 0);
}

#pragma for SHAPE in 1d_array 2d_array 2d_array_depth
size_t get_image_array_size($ACCESS image${SHAPE}_t image) { return field(IMAGE(image), IMAGE_LAYERS); }
#pragma end

#pragma end
