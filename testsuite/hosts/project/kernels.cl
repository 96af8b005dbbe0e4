// One kernel for each part of the runtime that leans on its host.
#include "bias.h"

kernel void scale(global float *out, global const float *in, float factor) {
  out[get_global_id(0)] = factor * in[get_global_id(0)] + BIAS;
}

kernel void total(global int *sum, local int *parts) {
  int id = get_local_id(0);
  parts[id] = get_global_id(0) % 7;
  for (int half_size = get_local_size(0) / 2; half_size > 0; half_size /= 2) {
    barrier(CLK_LOCAL_MEM_FENCE);
    if (id < half_size) parts[id] += parts[id + half_size];
  }
  if (id == 0) atomic_add(sum, parts[0]);
}

typedef struct {
  char tag;
  float3 position;
  long count;
} Particle;

kernel void advance(global Particle *particles, Particle step) {
  global Particle *particle = particles + get_global_id(0);
  particle->position += step.position;
  particle->count += step.count;
}

kernel void sample(global float *out, read_only image2d_t image, sampler_t sampler) {
  *out = read_imagef(image, sampler, (float2)(1.0f, 0.5f)).x;
}

kernel void greet(int number) { printf("gr\u00fc\u00dfe %d %.2f\n", number, 0.25f * number); }

// A thread runs one group at a time, so `counts[1]` gets the most threads that were ever at work together.
kernel void crowd(global volatile int *counts) {
  if (get_local_id(0) > 0) return;
  atomic_max(&counts[1], atomic_inc(&counts[0]) + 1);
  for (int i = 0; i < 20000; i++) atomic_inc(&counts[2]);
  atomic_dec(&counts[0]);
}

kernel void forever(global volatile int *flag) {
  while (atomic_or(flag, 0) == 0) continue;
}
