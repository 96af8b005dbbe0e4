// What the image functions share. An image is the address of its descriptor (runtime/format/image.ts) and a sampler is
// its `CLK_` bits. Tests of either are the same for all work-items, and those of a constant sampler fold away.

#define INLINE __attribute__((always_inline))
#define SHARED __attribute__((noinline))

typedef constant uchar *Image;

#define IMAGE(opaque) __ir_cast(Image, opaque)
#define SAMPLER(opaque) __ir_cast(uint, opaque)

#define FORMAT(order, type) ((order) << 16 | (type))

// Multiplying by this is within the 1.5 ulp allowed, and turns 255 into exactly 1.
#define UNORM8_STEP (1.0f / 255)

static INLINE int field(Image image, int offset) { return *(constant int *)(image + offset); }

// Depth is stored as red is, and so shares its inline paths.
static INLINE int format_of(Image image) {
  int order = field(image, IMAGE_CHANNEL_ORDER);
  return FORMAT(order == CLK_DEPTH ? CLK_R : order, field(image, IMAGE_CHANNEL_TYPE));
}

static INLINE global uchar *row_at(Image image, uint y, uint z) {
  global uchar *pixels = __ir_cast(global uchar *, field(image, IMAGE_PIXELS));
  return pixels + z * field(image, IMAGE_SLICE_PITCH) + y * field(image, IMAGE_ROW_PITCH);
}

static INLINE global uchar *pixel_at(Image image, global uchar *row, uint x) {
  return row + x * field(image, IMAGE_PIXEL_PITCH);
}

// Each shape's coordinates as x, y and z, where z is a slice or a layer.
#define XYZ_1d(c) c, 0, 0
#define XYZ_1d_buffer XYZ_1d
#define XYZ_1d_array(c) c.x, 0, c.y
#define XYZ_2d(c) c.x, c.y, 0
#define XYZ_2d_array(c) c.x, c.y, c.z
#define XYZ_3d XYZ_2d_array
