const sampler_t nearest = CLK_NORMALIZED_COORDS_FALSE | CLK_ADDRESS_CLAMP | CLK_FILTER_NEAREST;
constant sampler_t linear = CLK_FILTER_LINEAR;
sampler_t loose = 0;          // error: must be 'const' or 'constant'
constant event_t early = 0;   // error: cannot be in the constant address space
image2d_t produce(void);      // error: a function cannot return (clang differs)
void many(image2d_t *images); // error: a pointer to 'read_only image2d_t' is not allowed
void readable(read_only int x); // error: applies only to images and pipes
void both(read_only write_only image2d_t image); // error: multiple access qualifiers

float4 fetch(image2d_t image, sampler_t sampler) { return read_imagef(image, sampler, (float2)0); }

kernel void uses(read_only image2d_t in, write_only image2d_t out, sampler_t given, local int *l, global int *g) {
  sampler_t own = CLK_FILTER_NEAREST;
  write_imagef(out, (int2)0, fetch(in, nearest) + fetch(in, linear) + fetch(in, own) + fetch(in, given));
  fetch(in, CLK_FILTER_LINEAR);
  event_t events[2] = {async_work_group_copy(l, g, 4, 0)};
  events[1] = async_work_group_copy(l, g, 4, events[0]);
  wait_group_events(2, events);
  fetch(out, own);                  // error: cannot convert 'write_only image2d_t' to 'read_only image2d_t'
  write_imagef(in, (int2)0, 0.0f);  // error: no matching function
  image2d_t copy = in;              // error: can only be the type of a parameter
  sampler_t several[2];             // error: an array of 'sampler_t' is not allowed
  given = own;                      // error: not assignable
  own + 1;                          // error: invalid operands
  &in;                              // error: cannot take the address
}
