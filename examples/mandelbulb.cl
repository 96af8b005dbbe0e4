// The Mandelbulb, a fractal in three dimensions, drawn by marching one ray for each pixel.
//
//   clwasm run examples/mandelbulb.cl --global 960x720 -o mandelbulb.png
//
// This is ordinary scalar OpenCL C. Neighbouring rays take different numbers of steps, and still run in SIMD lanes.

#define BOUNDING_RADIUS 1.2f

// A lower bound on the distance from `point` to the fractal, which is the set of points that stay near the origin
// under z = z^8 + point. `closest` gets how near the origin the orbit came, to colour the surface by.
float distance_to_bulb(float3 point, float *closest) {
  float3 z = point;
  float squared = dot(z, z);
  float derivative = 1.0f;
  *closest = squared;
  for (int i = 0; i < 5 && squared < 16.0f; i++) {
    derivative = 8.0f * squared * squared * squared * sqrt(squared) * derivative + 1.0f;

    // The eighth power multiplies both spherical angles by 8. Each is an angle of a complex number, squared thrice.
    float across = sqrt(z.x * z.x + z.z * z.z) + 1e-12f;
    float2 polar = (float2)(z.y, across);
    float2 azimuth = z.zx / across;
    for (int k = 0; k < 3; k++) {
      polar = (float2)(polar.x * polar.x - polar.y * polar.y, 2.0f * polar.x * polar.y);
      azimuth = (float2)(azimuth.x * azimuth.x - azimuth.y * azimuth.y, 2.0f * azimuth.x * azimuth.y);
    }
    z = point + (float3)(polar.y * azimuth.y, polar.x, polar.y * azimuth.x);
    squared = dot(z, z);
    *closest = min(*closest, squared);
  }
  return 0.25f * native_log(squared) * sqrt(squared) / derivative;
}

float distance_at(float3 point) {
  float unused;
  return distance_to_bulb(point, &unused);
}

float3 normal_at(float3 point, float step) {
  float3 slope = (float3)(distance_at(point + (float3)(step, 0, 0)), distance_at(point + (float3)(0, step, 0)),
                          distance_at(point + (float3)(0, 0, step)));
  return normalize(slope - distance_at(point));
}

// How much of the light reaches `point`: a ray that passes close to the surface lies in the penumbra.
float visibility(float3 point, float3 to_light) {
  float visible = 1.0f;
  for (float travelled = 0.01f; travelled < 1.5f && visible > 0.01f;) {
    float distance = distance_at(point + travelled * to_light);
    visible = min(visible, 24.0f * distance / travelled);
    travelled += clamp(distance, 0.005f, 0.2f);
  }
  return max(visible, 0.0f);
}

float3 shade(float3 point, float3 ray, float closest, float pixel) {
  float3 sun = normalize((float3)(0.75f, 0.65f, 0.1f));
  float3 normal = normal_at(point, pixel);
  // Orbits come closest to the origin in the hollows, which also see the least of the sky.
  float openness = smoothstep(0.4f, 1.15f, closest);
  float3 albedo = mix((float3)(0.55f, 0.06f, 0.02f), (float3)(1.0f, 0.6f, 0.18f), openness);
  float sunlight = max(dot(normal, sun), 0.0f) * visibility(point + 2.0f * pixel * normal, sun);
  float skylight = (0.6f + 0.4f * normal.y) * (0.05f + openness * openness);
  float glint = pown(max(dot(normal, normalize(sun - ray)), 0.0f), 32) * sunlight;
  return albedo * (sunlight * (float3)(2.2f, 1.9f, 1.5f) + skylight * (float3)(0.15f, 0.3f, 0.75f)) + glint;
}

kernel void mandelbulb(global uchar4 *picture) {
  int x = get_global_id(0), y = get_global_id(1);
  int width = get_global_size(0), height = get_global_size(1);
  float2 screen = (float2)(2 * x + 1 - width, height - 2 * y - 1) / height;

  float3 eye = (float3)(1.1f, 1.35f, 2.3f);
  float3 forward = normalize(-eye);
  float3 right = normalize(cross(forward, (float3)(0, 1, 0)));
  float3 ray = normalize(screen.x * right + screen.y * cross(right, forward) + 2.3f * forward);
  float3 colour = (float3)(0.012f, 0.025f, 0.06f) / (0.4f + dot(screen, screen));

  // March only where the ray is inside the bounding sphere, and stop within half a pixel of the surface.
  float middle = -dot(eye, ray);
  float half_chord = sqrt(max(middle * middle - dot(eye, eye) + BOUNDING_RADIUS * BOUNDING_RADIUS, 0.0f));
  float pixel = 1.0f / height;
  float travelled = middle - half_chord;
  float closest;
  while (travelled < middle + half_chord) {
    float distance = distance_to_bulb(eye + travelled * ray, &closest);
    if (distance < pixel) break;
    travelled += distance;
  }
  if (travelled < middle + half_chord) colour = shade(eye + travelled * ray, ray, closest, pixel);

  colour = sqrt(colour / (1.0f + 0.5f * colour));
  picture[y * width + x] = convert_uchar4_sat_rte(255.0f * (float4)(colour, 1.0f));
}
