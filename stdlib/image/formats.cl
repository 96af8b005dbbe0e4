// Pixels of any format, one call for each. Two tables drive it: the channel order says which word of a pixel holds each
// component, and the channel type what the words mean. The bytes touched depend on the image alone, so a function that
// does not suit the format stays inside the pixel.

#include "image.h"

// The formats that are most used after the inline ones skip the tables.
#define BGRA8 FORMAT(CLK_BGRA, CLK_UNORM_INT8)
#define RGBA16 FORMAT(CLK_RGBA, CLK_UNORM_INT16)
#define RGBA_HALF FORMAT(CLK_RGBA, CLK_HALF_FLOAT)

// What a component is if no word holds it. The border is zeros, except for ONE.
#define ZERO -1
#define ONE -2
#define ONE_INSIDE -3

static constant char4 WORDS_BY_ORDER[] = {
    [CLK_R - CLK_R] = {0, ZERO, ZERO, ONE},
    [CLK_DEPTH - CLK_R] = {0, ZERO, ZERO, ONE},
    [CLK_Rx - CLK_R] = {0, ZERO, ZERO, ONE_INSIDE},
    [CLK_A - CLK_R] = {ZERO, ZERO, ZERO, 0},
    [CLK_INTENSITY - CLK_R] = {0, 0, 0, 0},
    [CLK_LUMINANCE - CLK_R] = {0, 0, 0, ONE},
    [CLK_RG - CLK_R] = {0, 1, ZERO, ONE},
    [CLK_RGx - CLK_R] = {0, 1, ZERO, ONE_INSIDE},
    [CLK_RA - CLK_R] = {0, ZERO, ZERO, 1},
    [CLK_RGB - CLK_R] = {0, 1, 2, ONE},
    [CLK_sRGB - CLK_R] = {0, 1, 2, ONE},
    [CLK_RGBx - CLK_R] = {0, 1, 2, ONE_INSIDE},
    [CLK_sRGBx - CLK_R] = {0, 1, 2, ONE_INSIDE},
    [CLK_RGBA - CLK_R] = {0, 1, 2, 3},
    [CLK_sRGBA - CLK_R] = {0, 1, 2, 3},
    [CLK_BGRA - CLK_R] = {2, 1, 0, 3},
    [CLK_sBGRA - CLK_R] = {2, 1, 0, 3},
    [CLK_ARGB - CLK_R] = {1, 2, 3, 0},
    [CLK_ABGR - CLK_R] = {3, 2, 1, 0},
};

typedef struct {
  // The bits of each component within its word, without the sign.
  uint4 masks;
  uint word_bytes;
  bool is_signed;
  // Whether all components share one word.
  bool is_packed;
} Encoding;

#define TYPE(name) [CLK_##name - CLK_SNORM_INT8]

static constant Encoding ENCODINGS[] = {
    TYPE(UNORM_INT8) = {(uint4)UCHAR_MAX, 1},
    TYPE(UNSIGNED_INT8) = {(uint4)UCHAR_MAX, 1},
    TYPE(SNORM_INT8) = {(uint4)CHAR_MAX, 1, .is_signed = true},
    TYPE(SIGNED_INT8) = {(uint4)CHAR_MAX, 1, .is_signed = true},
    TYPE(HALF_FLOAT) = {(uint4)USHRT_MAX, 2},
    TYPE(UNORM_INT16) = {(uint4)USHRT_MAX, 2},
    TYPE(UNSIGNED_INT16) = {(uint4)USHRT_MAX, 2},
    TYPE(SNORM_INT16) = {(uint4)SHRT_MAX, 2, .is_signed = true},
    TYPE(SIGNED_INT16) = {(uint4)SHRT_MAX, 2, .is_signed = true},
    TYPE(FLOAT) = {(uint4)UINT_MAX, 4},
    TYPE(UNSIGNED_INT32) = {(uint4)UINT_MAX, 4},
    TYPE(SIGNED_INT32) = {(uint4)INT_MAX, 4, .is_signed = true},
    TYPE(UNORM_SHORT_565) = {{31 << 11, 63 << 5, 31, 0}, 2, .is_packed = true},
    TYPE(UNORM_SHORT_555) = {{31 << 10, 31 << 5, 31, 0}, 2, .is_packed = true},
    TYPE(UNORM_INT_101010) = {{1023 << 20, 1023 << 10, 1023, 0}, 4, .is_packed = true},
    TYPE(UNORM_INT_101010_2) = {{1023u << 22, 1023 << 12, 1023 << 2, 3}, 4, .is_packed = true},
};

static INLINE int4 words_of(Image image) {
  return convert_int4(WORDS_BY_ORDER[field(image, IMAGE_CHANNEL_ORDER) - CLK_R]);
}

static INLINE constant Encoding *encoding_of(Image image) {
  return &ENCODINGS[field(image, IMAGE_CHANNEL_TYPE) - CLK_SNORM_INT8];
}

// A component that is not stored gets the first word.
static INLINE int4 offsets_of(Image image) {
  constant Encoding *encoding = encoding_of(image);
  return max(words_of(image), 0) * (int)(encoding->is_packed ? 0 : encoding->word_bytes);
}

#pragma for T in uchar ushort uint
static INLINE uint4 load_$T(global uchar *pixel, int4 at) {
  return (uint4)(*(global $T *)(pixel + at.x), *(global $T *)(pixel + at.y), *(global $T *)(pixel + at.z),
                 *(global $T *)(pixel + at.w));
}

// Red goes last, so that it stands where several components have the first word.
static INLINE void store_$T(global uchar *pixel, int4 at, uint4 words) {
#pragma for COMPONENT in w z y x
  *(global $T *)(pixel + at.$COMPONENT) = words.$COMPONENT;
#pragma end
}
#pragma end

// Signed components are extended to 32 bits. Those of a packed type stay where they lie in the word.
static INLINE uint4 load_components(Image image, global uchar *pixel) {
  constant Encoding *encoding = encoding_of(image);
  int4 at = offsets_of(image);
  uint bytes = encoding->word_bytes;
  uint4 words = bytes == 1 ? load_uchar(pixel, at) : bytes == 2 ? load_ushort(pixel, at) : load_uint(pixel, at);
  uint4 signs = encoding->is_signed ? encoding->masks + 1 : (uint4)0;
  return (words & encoding->masks) - (words & signs);
}

static INLINE void store_components(Image image, global uchar *pixel, uint4 words) {
  constant Encoding *encoding = encoding_of(image);
  if (encoding->is_packed) words = words.x | words.y | words.z | words.w;
  if (field(image, IMAGE_CHANNEL_ORDER) == CLK_A) words = words.w;
  int4 at = offsets_of(image);
  if (encoding->word_bytes == 1) store_uchar(pixel, at, words);
  else if (encoding->word_bytes == 2) store_ushort(pixel, at, words);
  else store_uint(pixel, at, words);
}

// Puts in the border and the components that are not stored. All are bits, of floats or of integers.
static INLINE int4 complete(Image image, int4 components, int one, bool inside) {
  int4 words = words_of(image);
  int4 within = (components & (words >= 0)) | (one & (words < ZERO));
  return inside ? within : one & (words == ONE);
}

static INLINE bool is_srgb(Image image) {
  int order = field(image, IMAGE_CHANNEL_ORDER);
  return (order >= CLK_sRGB) & (order <= CLK_sBGRA);
}

// For positive numbers, in a fraction of the code that `powr` would add to every kernel with an image. Dividing the
// bits divides the logarithm, within a few percent, and three of Newton's steps bring that to float's precision.
static INLINE float4 root(float4 x, bool is_fifth) {
  float degree = is_fifth ? 5 : 3;
  float4 y = as_float4(convert_int4(convert_float4(as_int4(x) - as_int(1.0f)) / degree) + as_int(1.0f));
#pragma unroll 1
  for (int step = 0; step < 3; step++) {
    float4 square = y * y;
    y += (x / (is_fifth ? square * square : square) - y) / degree;
  }
  return y;
}

// The power 2.4 is 2 + 2/5.
static INLINE float4 from_srgb(float4 c) {
  float4 base = (c + 0.055f) / 1.055f;
  float4 linear = c <= 0.04045f ? c / 12.92f : base * base * root(base * base, true);
  return (float4)(linear.xyz, c.w);
}

// The power 1/2.4 is 1/3 + 1/12.
static INLINE float4 to_srgb(float4 colour) {
  float4 linear = clamp(colour, 0.0f, 1.0f);
  float4 third = root(linear, false);
  float4 c = linear < 0.0031308f ? 12.92f * linear : 1.055f * third * __ir_sqrt(__ir_sqrt(third)) - 0.055f;
  return (float4)(c.xyz, colour.w);
}

static SHARED float4 decode_by_tables(Image image, global uchar *pixel, bool inside) {
  int type = field(image, IMAGE_CHANNEL_TYPE);
  uint4 components = load_components(image, pixel);
  float4 colour = as_float4(components);
  if (type == CLK_HALF_FLOAT) {
    colour = __half_to_float(convert_ushort4(components));
  } else if (type != CLK_FLOAT) {
    constant Encoding *encoding = encoding_of(image);
    float4 values = encoding->is_packed ? convert_float4(components) : convert_float4(as_int4(components));
    colour = max(values / convert_float4(encoding->masks), -1.0f);
    if (is_srgb(image)) colour = from_srgb(colour);
  }
  return as_float4(complete(image, as_int4(colour), as_int(1.0f), inside));
}

SHARED float4 __decode_pixelf(Image image, global uchar *pixel, bool inside) {
  int format = format_of(image);
  float4 colour;
  if (format == BGRA8) colour = convert_float4(*(global uchar4 *)pixel).zyxw * UNORM8_STEP;
  else if (format == RGBA16) colour = convert_float4(*(global ushort4 *)pixel) / USHRT_MAX;
  else if (format == RGBA_HALF) colour = vload_half4(0, (global half *)pixel);
  else return decode_by_tables(image, pixel, inside);
  return inside ? colour : (float4)0;
}

SHARED int4 __decode_pixeli(Image image, global uchar *pixel, bool inside) {
  return complete(image, as_int4(load_components(image, pixel)), 1, inside);
}

INLINE uint4 __decode_pixelui(Image image, global uchar *pixel, bool inside) {
  return as_uint4(__decode_pixeli(image, pixel, inside));
}

static SHARED void encode_by_tables(Image image, global uchar *pixel, float4 colour) {
  int type = field(image, IMAGE_CHANNEL_TYPE);
  constant Encoding *encoding = encoding_of(image);
  uint4 words = as_uint4(colour);
  if (type == CLK_HALF_FLOAT) {
    words = convert_uint4(__float_to_half(colour));
  } else if (type != CLK_FLOAT) {
    if (is_srgb(image)) colour = to_srgb(colour);
    uint4 lowest_bits = encoding->masks & -encoding->masks;
    float4 largest = convert_float4(encoding->masks) / convert_float4(lowest_bits);
    float4 scaled = min(max(colour * largest, encoding->is_signed ? -largest - 1 : (float4)0), largest);
    words = as_uint4(convert_int4_sat_rte(scaled)) * lowest_bits;
  }
  store_components(image, pixel, words);
}

SHARED void __encode_pixel(Image image, global uchar *pixel, float4 colour) {
  int format = format_of(image);
  if (format == BGRA8) *(global uchar4 *)pixel = convert_uchar4_sat_rte(colour.zyxw * UCHAR_MAX);
  else if (format == RGBA16) *(global ushort4 *)pixel = convert_ushort4_sat_rte(colour * USHRT_MAX);
  else if (format == RGBA_HALF) vstore_half4(colour, 0, (global half *)pixel);
  else encode_by_tables(image, pixel, colour);
}

#pragma for T,LEAST in int,~largest uint,(uint4)0
SHARED void __encode_pixel(Image image, global uchar *pixel, ${T}4 colour) {
  ${T}4 largest = as_${T}4(encoding_of(image)->masks);
  store_components(image, pixel, as_uint4(clamp(colour, $LEAST, largest)));
}
#pragma end
