// An array of structs, copied whole and changed field by field.
typedef struct {
  float x, y, z, mass;
  float vx, vy, vz, age;
} Particle;

kernel void particles(global Particle *next, global const Particle *now, float step) {
  int i = get_global_id(0);
  Particle p = now[i];
  float pull = step * p.mass / sqrt(p.x * p.x + p.y * p.y + p.z * p.z + 0.1f);
  p.vx -= pull * p.x;
  p.vy -= pull * p.y;
  p.vz -= pull * p.z;
  p.x += step * p.vx;
  p.y += step * p.vy;
  p.z += step * p.vz;
  if (p.y < -0.5f) p.vy = fabs(p.vy);
  p.age += step;
  next[i] = p;
}
