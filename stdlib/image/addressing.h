// From a coordinate to the pixels that it selects, one axis at a time, so that an axis which is the same for a whole
// row of work-items is worked out once. Whatever the coordinate and the sampler, an index lies inside the image.

#include "image.h"

#define ADDRESSING_BITS (CLK_ADDRESS_CLAMP_TO_EDGE | CLK_ADDRESS_CLAMP | CLK_ADDRESS_MIRRORED_REPEAT)

// Where `inside` is false, the border colour replaces the pixel at `index`.
typedef struct {
  uint index;
  bool inside;
} Cell;

// The two cells around a point, and the weight of the second.
typedef struct {
  Cell low, high;
  float weight;
} Span;

// A cell on each of the other two axes.
typedef struct {
  global uchar *start;
  bool inside;
} Row;

// The two rows of one slice that lie around a point.
typedef struct {
  Row low, high;
} Rows;

// All the pixels that a linear filter blends. An axis that is not filtered has its one cell twice.
typedef struct {
  Span x;
  Rows near, far;
  float y_weight, z_weight;
} Footprint;

static INLINE bool addresses(uint sampler, uint mode) { return (sampler & ADDRESSING_BITS) == mode; }

static INLINE Cell first_cell(void) { return (Cell){0, true}; }

static INLINE Cell cell_at(int coordinate, int size, uint sampler) {
  int index = clamp(coordinate, 0, size - 1);
  return (Cell){index, !addresses(sampler, CLK_ADDRESS_CLAMP) | (index == coordinate)};
}

// `whole` has no fraction. It is clamped as a float, which also disposes of NaN, and then adding 2^23 leaves it in the
// low bits for less than a conversion costs. No image that takes a sampler is as large as that.
static INLINE Cell cell_at(float whole, int size, uint sampler) {
  float extent = (float)size;
  if (addresses(sampler, CLK_ADDRESS_REPEAT)) {
    whole = whole < 0 ? whole + extent : whole >= extent ? whole - extent : whole;
  }
  float clamped = __ir_pmin(__ir_pmax(0.0f, whole), extent - 1);
  uint index = as_uint(clamped + 0x1p23f) - as_uint(0x1p23f);
  return (Cell){index, !addresses(sampler, CLK_ADDRESS_CLAMP) | (clamped == whole)};
}

static INLINE float in_pixels(float coordinate, int size, uint sampler) {
  if (!(sampler & CLK_NORMALIZED_COORDS_TRUE)) return coordinate;
  if (addresses(sampler, CLK_ADDRESS_REPEAT)) coordinate -= __ir_floor(coordinate);
  if (addresses(sampler, CLK_ADDRESS_MIRRORED_REPEAT)) {
    coordinate = __ir_fabs(coordinate - 2 * __ir_nearest(0.5f * coordinate));
  }
  return coordinate * (float)size;
}

// The specification leaves any other filter and normalisation undefined for integer coordinates.
static INLINE Cell nearest_cell(int coordinate, int size, uint sampler) { return cell_at(coordinate, size, sampler); }

static INLINE Cell nearest_cell(float coordinate, int size, uint sampler) {
  return cell_at(__ir_floor(in_pixels(coordinate, size, sampler)), size, sampler);
}

static INLINE Span span_at(float coordinate, int size, uint sampler) {
  float centre = in_pixels(coordinate, size, sampler) - 0.5f;
  float low = __ir_floor(centre);
  return (Span){cell_at(low, size, sampler), cell_at(low + 1, size, sampler), centre - low};
}

// Layers are neither normalised nor wrapped nor blended.
static INLINE Cell layer_cell(Image image, bool layered, int layer) {
  return layered ? cell_at(layer, field(image, IMAGE_LAYERS), CLK_ADDRESS_CLAMP_TO_EDGE) : first_cell();
}

static INLINE Cell layer_cell(Image image, bool layered, float layer) {
  return layered ? cell_at(__ir_nearest(layer), field(image, IMAGE_LAYERS), CLK_ADDRESS_CLAMP_TO_EDGE) : first_cell();
}

static INLINE Row row_of(Image image, Cell y, Cell z) {
  return (Row){row_at(image, y.index, z.index), y.inside & z.inside};
}

static INLINE Rows rows_of(Image image, Span y, Cell z) {
  return (Rows){row_of(image, y.low, z), row_of(image, y.high, z)};
}

static INLINE Span span_of(Cell only) { return (Span){only, only, 0}; }

static INLINE Footprint footprint_at(Image image, uint sampler, int axes, bool layered, float u, float v, float w) {
  Span x = span_at(u, field(image, IMAGE_WIDTH), sampler);
  Span y = axes > 1 ? span_at(v, field(image, IMAGE_HEIGHT), sampler) : span_of(first_cell());
  Span z = axes > 2 ? span_at(w, field(image, IMAGE_DEPTH), sampler) : span_of(layer_cell(image, layered, w));
  return (Footprint){x, rows_of(image, y, z.low), rows_of(image, y, z.high), y.weight, z.weight};
}
