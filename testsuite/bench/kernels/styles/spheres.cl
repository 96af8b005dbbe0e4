// Helpers that take and give structs, with float3 and early returns.
typedef struct {
  float3 origin, direction;
} Ray;

typedef struct {
  float distance;
  int sphere;
} Hit;

bool meets(Ray ray, float4 sphere, float *distance) {
  float3 towards = sphere.xyz - ray.origin;
  float along = dot(towards, ray.direction), radius = 0.05f + 0.1f * fabs(sphere.w);
  float discriminant = along * along - dot(towards, towards) + radius * radius;
  if (discriminant < 0) return false;
  *distance = along - sqrt(discriminant);
  return *distance > 0.001f;
}

Hit nearest(Ray ray, global const float4 *balls, int count) {
  Hit hit = {INFINITY, -1};
  for (int k = 0; k < count; k++) {
    float distance;
    if (meets(ray, balls[k], &distance) && distance < hit.distance) hit = (Hit){distance, k};
  }
  return hit;
}

kernel void spheres(global float *light, global const float4 *balls, int count) {
  int x = get_global_id(0), y = get_global_id(1), size = get_global_size(0);
  Ray ray = {(float3)(0, 0, -3), normalize((float3)(x - size / 2, y - size / 2, 1.5f * size))};
  Hit hit = nearest(ray, balls, count);
  float brightness = 0;
  if (hit.sphere >= 0) {
    float3 point = ray.origin + hit.distance * ray.direction, sun = normalize((float3)(1, 2, -2));
    if (nearest((Ray){point, sun}, balls, count).sphere < 0)
      brightness = fmax(dot(normalize(point - balls[hit.sphere].xyz), sun), 0.0f);
  }
  light[y * size + x] = brightness;
}
