// `write_image`. RGBA and R with 32-bit or 8-bit channels are written inline, and every other format costs a call.

#include "image.h"

// Writing outside the image is undefined. GPUs drop such writes and kernels lean on that, so they are dropped here too.
static INLINE bool is_inside(Image image, uint x, uint y, uint z) {
  uint slices = field(image, IMAGE_DEPTH) * field(image, IMAGE_LAYERS);
  return (x < (uint)field(image, IMAGE_WIDTH)) & (y < (uint)field(image, IMAGE_HEIGHT)) & (z < slices);
}

#pragma for N in _ 4
static INLINE uchar$N to_bytes(float$N colour) { return convert_uchar${N}_sat_rte(colour * 255); }
static INLINE uchar$N to_bytes(int$N colour) { return as_uchar$N(convert_char${N}_sat(colour)); }
static INLINE uchar$N to_bytes(uint$N colour) { return convert_uchar${N}_sat(colour); }
#pragma end

#pragma for T,WIDE,NARROW in float,FLOAT,UNORM_INT8 int,SIGNED_INT32,SIGNED_INT8 uint,UNSIGNED_INT32,UNSIGNED_INT8
static INLINE void write_pixel(Image image, uint x, uint y, uint z, ${T}4 colour) {
  if (!is_inside(image, x, y, z)) return;
  global uchar *row = row_at(image, y, z);
  int format = format_of(image);
  if (format == FORMAT(CLK_RGBA, CLK_$WIDE)) ((global ${T}4 *)row)[x] = colour;
  else if (format == FORMAT(CLK_RGBA, CLK_$NARROW)) ((global uchar4 *)row)[x] = to_bytes(colour);
  else if (format == FORMAT(CLK_R, CLK_$WIDE)) ((global $T *)row)[x] = colour.x;
  else if (format == FORMAT(CLK_R, CLK_$NARROW)) row[x] = to_bytes(colour.x);
  else __encode_pixel(image, pixel_at(image, row, x), colour);
}
#pragma end

#pragma for ACCESS in write_only read_write

#pragma for SHAPE,N in 1d,_ 1d_buffer,_ 1d_array,2 2d,2 2d_array,4 3d,4
#pragma for S,T,WORKING in f,float,float h,half,float i,int,int ui,uint,uint
INLINE void write_image$S($ACCESS image${SHAPE}_t image, int$N at, ${T}4 colour) {
  write_pixel(IMAGE(image), XYZ_$SHAPE(at), convert_${WORKING}4(colour));
}
#pragma end
#pragma end

#pragma for SHAPE,N in 2d,2 2d_array,4
INLINE void write_imagef($ACCESS image${SHAPE}_depth_t image, int$N at, float depth) {
  write_pixel(IMAGE(image), XYZ_$SHAPE(at), (float4)depth);
}
#pragma end

#pragma end
