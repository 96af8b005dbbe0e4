// Sobel's operator on the brightness of an image. Edges come out white on black.

constant sampler_t extend = CLK_NORMALIZED_COORDS_FALSE | CLK_ADDRESS_CLAMP_TO_EDGE | CLK_FILTER_NEAREST;

kernel void edges(read_only image2d_t picture, global uchar *strength) {
  int x = get_global_id(0), y = get_global_id(1);
  float2 slope = 0.0f;
  for (int dy = -1; dy <= 1; dy++) {
    for (int dx = -1; dx <= 1; dx++) {
      float3 colour = read_imagef(picture, extend, (int2)(x + dx, y + dy)).xyz;
      float brightness = dot(colour, (float3)(0.299f, 0.587f, 0.114f));
      slope += brightness * (float2)(dx * (2 - dy * dy), dy * (2 - dx * dx));
    }
  }
  strength[y * get_global_size(0) + x] = convert_uchar_sat_rte(255.0f * length(slope) / 4.0f);
}
