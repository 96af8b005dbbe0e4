// Filtering. RGBA and R with 32-bit or 8-bit channels are read inline, behind one test of the format for all the taps
// of a read. Every other format costs one call, so that a kernel with many reads stays small.

#include "addressing.h"

// The border is all zeros as stored. The formats whose border is opaque are those that store no alpha.
#pragma for T in float int uint char uchar
#pragma for N in _ 4
static INLINE $T$N stored_$T$N(Image image, Row row, Cell x) {
  $T$N pixel = ((global $T$N *)row.start)[x.index];
  return row.inside & x.inside ? pixel : ($T$N)0;
}
#pragma end
#pragma end

#pragma for S,T,WIDE,NARROW,BYTE,STEP in \
    f,float,FLOAT,UNORM_INT8,uchar,UNORM8_STEP \
    i,int,SIGNED_INT32,SIGNED_INT8,char,1 \
    ui,uint,UNSIGNED_INT32,UNSIGNED_INT8,uchar,1

static INLINE ${T}4 any_${T}4(Image image, Row row, Cell x) {
  return __decode_pixel$S(image, pixel_at(image, row.start, x.index), row.inside & x.inside);
}

#pragma for COORDINATE in int float
INLINE ${T}4 __nearest${S}_by_$COORDINATE(Image image, uint sampler, int axes, bool layered, $COORDINATE u,
                                          $COORDINATE v, $COORDINATE w) {
  Cell x = nearest_cell(u, field(image, IMAGE_WIDTH), sampler);
  Cell y = axes > 1 ? nearest_cell(v, field(image, IMAGE_HEIGHT), sampler) : first_cell();
  Cell z = axes > 2 ? nearest_cell(w, field(image, IMAGE_DEPTH), sampler) : layer_cell(image, layered, w);
  Row row = row_of(image, y, z);
  int format = format_of(image);
  if (format == FORMAT(CLK_RGBA, CLK_$WIDE)) return stored_${T}4(image, row, x);
  if (format == FORMAT(CLK_RGBA, CLK_$NARROW)) return convert_${T}4(stored_${BYTE}4(image, row, x)) * $STEP;
  if (format == FORMAT(CLK_R, CLK_$WIDE)) return (${T}4)(stored_$T(image, row, x), 0, 0, 1);
  if (format == FORMAT(CLK_R, CLK_$NARROW)) return (${T}4)(($T)stored_$BYTE(image, row, x) * $STEP, 0, 0, 1);
  return any_${T}4(image, row, x);
}
#pragma end

#pragma end

// `mix` gives the specification's weighted sum, and unlike that sum leaves an even colour exactly as it is.
#pragma for TAP,N in stored_float4,4 stored_uchar4,4 stored_float,_ stored_uchar,_ any_float4,4

static INLINE float$N line_$TAP(Image image, Row row, Span x) {
  return mix(convert_float$N($TAP(image, row, x.low)), convert_float$N($TAP(image, row, x.high)), x.weight);
}

static INLINE float$N plane_$TAP(Image image, int axes, Rows rows, Span x, float y_weight) {
  float$N low = line_$TAP(image, rows.low, x);
  return axes > 1 ? mix(low, line_$TAP(image, rows.high, x), y_weight) : low;
}

static INLINE float$N blend_$TAP(Image image, int axes, Footprint at) {
  float$N near = plane_$TAP(image, axes, at.near, at.x, at.y_weight);
  return axes > 2 ? mix(near, plane_$TAP(image, axes, at.far, at.x, at.y_weight), at.z_weight) : near;
}

#pragma end

#pragma for AXES in 1 2 3
static SHARED float4 linear_any$AXES(Image image, uint sampler, bool layered, float u, float v, float w) {
  return blend_any_float4(image, $AXES, footprint_at(image, sampler, $AXES, layered, u, v, w));
}
#pragma end

INLINE float4 __linear(Image image, uint sampler, int axes, bool layered, float u, float v, float w) {
  Footprint at = footprint_at(image, sampler, axes, layered, u, v, w);
  int format = format_of(image);
  if (format == FORMAT(CLK_RGBA, CLK_FLOAT)) return blend_stored_float4(image, axes, at);
  if (format == FORMAT(CLK_RGBA, CLK_UNORM_INT8)) return blend_stored_uchar4(image, axes, at) * UNORM8_STEP;
  if (format == FORMAT(CLK_R, CLK_FLOAT)) return (float4)(blend_stored_float(image, axes, at), 0, 0, 1);
  if (format == FORMAT(CLK_R, CLK_UNORM_INT8)) {
    return (float4)(blend_stored_uchar(image, axes, at) * UNORM8_STEP, 0, 0, 1);
  }
  if (axes == 1) return linear_any1(image, sampler, layered, u, v, w);
  return axes == 2 ? linear_any2(image, sampler, layered, u, v, w) : linear_any3(image, sampler, layered, u, v, w);
}
