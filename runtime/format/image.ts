// How kernels see images and samplers.

/** Byte offsets of the 32-bit words of an image descriptor, which does not change during a launch. */
export const IMAGE = {
  /** The address of the first pixel. */
  pixels: 0,
  width: 4,
  /** Dimensions that the image lacks hold 1, as does `layers` outside arrays. */
  height: 8,
  depth: 12,
  layers: 16,
  /** Bytes from one pixel, row, and slice or layer to the next. */
  pixelPitch: 20,
  rowPitch: 24,
  slicePitch: 28,
  /** The `cl_channel_order` and `cl_channel_type` constants, which equal their `CLK_` namesakes. */
  channelOrder: 32,
  channelType: 36,
} as const;

export const IMAGE_DESCRIPTOR_BYTES = 48;

/** A sampler is the union of one value from each group. They are the values of the `CLK_` macros. */
export const SAMPLER = {
  normalized: { false: 0, true: 1 },
  addressing: { none: 0, clamp_to_edge: 2, clamp: 4, repeat: 6, mirrored_repeat: 8 },
  filter: { nearest: 0x10, linear: 0x20 },
} as const;
