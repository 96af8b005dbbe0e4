// Pixels of any format, one call for each. Decoding takes three steps, and encoding takes them backwards: from bytes to
// stored channels, from those to numbers by the channel type, and into their places in a colour by the channel order.
// The bytes touched depend on the image alone, so a function that does not suit the format stays inside the pixel.

#include "image.h"

typedef struct {
  // Where the channels of a packed type lie in its one word; otherwise zeros.
  uint4 shifts;
  // The largest value of each channel.
  uint4 largest;
  uint word_bytes;
  bool is_packed, is_signed;
} Layout;

static INLINE Layout plain(uint bytes, bool is_signed) {
  return (Layout){(uint4)0, (uint4)(UINT_MAX >> (32 - 8 * bytes + is_signed)), bytes, false, is_signed};
}

static INLINE Layout packed(uint bytes, uint4 shifts, uint4 largest) {
  return (Layout){shifts, largest, bytes, true, false};
}

static INLINE Layout layout_of(int type) {
  switch (type) {
    case CLK_UNORM_INT8:
    case CLK_UNSIGNED_INT8: return plain(1, false);
    case CLK_SNORM_INT8:
    case CLK_SIGNED_INT8: return plain(1, true);
    case CLK_HALF_FLOAT:
    case CLK_UNORM_INT16:
    case CLK_UNSIGNED_INT16: return plain(2, false);
    case CLK_SNORM_INT16:
    case CLK_SIGNED_INT16: return plain(2, true);
    case CLK_SIGNED_INT32: return plain(4, true);
    case CLK_UNORM_SHORT_565: return packed(2, (uint4)(11, 5, 0, 0), (uint4)(31, 63, 31, 0));
    case CLK_UNORM_SHORT_555: return packed(2, (uint4)(10, 5, 0, 0), (uint4)(31, 31, 31, 0));
    case CLK_UNORM_INT_101010: return packed(4, (uint4)(20, 10, 0, 0), (uint4)(1023, 1023, 1023, 0));
    case CLK_UNORM_INT_101010_2: return packed(4, (uint4)(22, 12, 2, 0), (uint4)(1023, 1023, 1023, 3));
    default: return plain(4, false);
  }
}

// A pixel has one to four words. Those that it lacks are taken to be its last one again.
static INLINE uint4 word_offsets(Image image, Layout layout) {
  return min((uint4)(0, 1, 2, 3) * layout.word_bytes, field(image, IMAGE_PIXEL_PITCH) - layout.word_bytes);
}

#pragma for T in uchar ushort uint
static INLINE uint4 load_$T(global uchar *pixel, uint4 at) {
  return (uint4)(*(global $T *)(pixel + at.x), *(global $T *)(pixel + at.y), *(global $T *)(pixel + at.z),
                 *(global $T *)(pixel + at.w));
}

// Backwards, so that a word which the pixel has overwrites those that it lacks.
static INLINE void store_$T(global uchar *pixel, uint4 at, uint4 words) {
#pragma for LANE in w z y x
  *(global $T *)(pixel + at.$LANE) = words.$LANE;
#pragma end
}
#pragma end

// Signed channels come back extended to 32 bits.
static INLINE int4 load_channels(Image image, global uchar *pixel, Layout layout) {
  uint4 at = word_offsets(image, layout);
  uint bytes = layout.word_bytes;
  uint4 words = bytes == 1 ? load_uchar(pixel, at) : bytes == 2 ? load_ushort(pixel, at) : load_uint(pixel, at);
  if (layout.is_packed) return as_int4((words >> layout.shifts) & layout.largest);
  uint spare_bits = layout.is_signed ? 32 - 8 * bytes : 0;
  return as_int4(words << spare_bits) >> spare_bits;
}

static INLINE void store_channels(Image image, global uchar *pixel, Layout layout, uint4 words) {
  if (layout.is_packed) {
    words <<= layout.shifts;
    words = words.x | words.y | words.z | words.w;
  }
  uint4 at = word_offsets(image, layout);
  if (layout.word_bytes == 1) store_uchar(pixel, at, words);
  else if (layout.word_bytes == 2) store_ushort(pixel, at, words);
  else store_uint(pixel, at, words);
}

// Arranges the bits of channels as a colour. Outside the image the channels are zeros, so a missing alpha makes the
// border opaque, except in the orders with an unused channel.
static INLINE int4 to_colour(int order, int4 channels, int one, bool inside) {
  int4 c = inside ? channels : (int4)0;
  int coverage = inside ? one : 0;
  switch (order) {
    case CLK_R:
    case CLK_DEPTH: return (int4)(c.x, 0, 0, one);
    case CLK_Rx: return (int4)(c.x, 0, 0, coverage);
    case CLK_A: return (int4)(0, 0, 0, c.x);
    case CLK_INTENSITY: return c.xxxx;
    case CLK_LUMINANCE: return (int4)(c.xxx, one);
    case CLK_RG: return (int4)(c.xy, 0, one);
    case CLK_RGx: return (int4)(c.xy, 0, coverage);
    case CLK_RA: return (int4)(c.x, 0, 0, c.y);
    case CLK_RGB:
    case CLK_sRGB: return (int4)(c.xyz, one);
    case CLK_RGBx:
    case CLK_sRGBx: return (int4)(c.xyz, coverage);
    case CLK_BGRA:
    case CLK_sBGRA: return c.zyxw;
    case CLK_ARGB: return c.yzwx;
    case CLK_ABGR: return c.wzyx;
    default: return c;
  }
}

static INLINE uint4 to_channels(int order, uint4 colour) {
  switch (order) {
    case CLK_A:
    case CLK_ABGR: return colour.wzyx;
    case CLK_RA: return colour.xwxw;
    case CLK_BGRA:
    case CLK_sBGRA: return colour.zyxw;
    case CLK_ARGB: return colour.wxyz;
    default: return colour;
  }
}

static INLINE bool is_srgb(int order) {
  return (order == CLK_sRGB) | (order == CLK_sRGBx) | (order == CLK_sRGBA) | (order == CLK_sBGRA);
}

static INLINE float4 from_srgb(float4 c) {
  float4 linear = c <= 0.04045f ? c / 12.92f : powr((c + 0.055f) / 1.055f, (float4)2.4f);
  return (float4)(linear.xyz, c.w);
}

static INLINE float4 to_srgb(float4 linear) {
  float4 c = linear < 0.0031308f ? 12.92f * linear : 1.055f * powr(linear, (float4)(1 / 2.4f)) - 0.055f;
  return (float4)(c.xyz, linear.w);
}

SHARED float4 __decode_pixelf(Image image, global uchar *pixel, bool inside) {
  int order = field(image, IMAGE_CHANNEL_ORDER), type = field(image, IMAGE_CHANNEL_TYPE);
  Layout layout = layout_of(type);
  int4 channels = load_channels(image, pixel, layout);
  float4 numbers;
  if (type == CLK_FLOAT) numbers = as_float4(channels);
  else if (type == CLK_HALF_FLOAT) numbers = __half_to_float(convert_ushort4(channels));
  else numbers = max(convert_float4(channels) / convert_float4(as_int4(layout.largest)), -1.0f);
  if (is_srgb(order)) numbers = from_srgb(numbers);
  return as_float4(to_colour(order, as_int4(numbers), as_int(1.0f), inside));
}

SHARED int4 __decode_pixeli(Image image, global uchar *pixel, bool inside) {
  int4 channels = load_channels(image, pixel, layout_of(field(image, IMAGE_CHANNEL_TYPE)));
  return to_colour(field(image, IMAGE_CHANNEL_ORDER), channels, 1, inside);
}

INLINE uint4 __decode_pixelui(Image image, global uchar *pixel, bool inside) {
  return as_uint4(__decode_pixeli(image, pixel, inside));
}

SHARED void __encode_pixel(Image image, global uchar *pixel, float4 colour) {
  int order = field(image, IMAGE_CHANNEL_ORDER), type = field(image, IMAGE_CHANNEL_TYPE);
  Layout layout = layout_of(type);
  if (is_srgb(order)) colour = to_srgb(colour);
  uint4 channels = to_channels(order, as_uint4(colour));
  if (type == CLK_HALF_FLOAT) {
    channels = convert_uint4(__float_to_half(as_float4(channels)));
  } else if (type != CLK_FLOAT) {
    int4 largest = as_int4(layout.largest);
    int4 rounded = convert_int4_sat_rte(as_float4(channels) * convert_float4(largest));
    channels = as_uint4(clamp(rounded, layout.is_signed ? ~largest : (int4)0, largest));
  }
  store_channels(image, pixel, layout, channels);
}

#pragma for T,LEAST in int,~largest uint,(uint4)0
SHARED void __encode_pixel(Image image, global uchar *pixel, ${T}4 colour) {
  Layout layout = layout_of(field(image, IMAGE_CHANNEL_TYPE));
  ${T}4 largest = as_${T}4(layout.largest);
  uint4 channels = to_channels(field(image, IMAGE_CHANNEL_ORDER), as_uint4(clamp(colour, $LEAST, largest)));
  store_channels(image, pixel, layout, channels);
}
#pragma end
