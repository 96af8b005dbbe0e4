// Copies between global and local memory. One thread runs the whole group, so sharing a copy among work-items gains
// nothing: the first does all of it, in wide steps, between a barrier here and the one in `wait_group_events`.

// Strides are in bytes.
static __attribute__((noinline)) void copy_runs(uchar *to, size_t to_stride, const uchar *from, size_t from_stride,
                                                size_t runs, size_t run_bytes) {
  for (; runs > 0; runs--, to += to_stride, from += from_stride) {
    size_t done = 0;
#pragma for STEP in uint4 uint uchar
#pragma unroll 1
    for (; run_bytes - done >= sizeof($STEP); done += sizeof($STEP)) {
      *($STEP *)(to + done) = *(const $STEP *)(from + done);
    }
#pragma end
  }
}

// Strides are in runs.
static __attribute__((always_inline)) void copy_once(void *to, size_t to_stride, const void *from, size_t from_stride,
                                                     size_t runs, size_t run_bytes) {
  __ir_barrier();
  if (__ir_local_linear_id(0) == 0) {
    copy_runs((uchar *)to, to_stride * run_bytes, (const uchar *)from, from_stride * run_bytes, runs, run_bytes);
  }
}

#pragma for T in char uchar short ushort int uint long ulong half float double
#pragma for N in _ 2 3 4 8 16

#pragma for TO,FROM,TO_STRIDE,FROM_STRIDE in local,global,1,stride global,local,stride,1
event_t async_work_group_copy($TO $T$N *to, const $FROM $T$N *from, size_t count, event_t event) {
  copy_once(to, 0, from, 0, 1, count * sizeof($T$N));
  return event;
}

event_t async_work_group_strided_copy($TO $T$N *to, const $FROM $T$N *from, size_t count, size_t stride,
                                      event_t event) {
  copy_once(to, $TO_STRIDE, from, $FROM_STRIDE, count, sizeof($T$N));
  return event;
}
#pragma end

// wasm has no prefetch, and the specification allows it to do nothing.
void prefetch(const global $T$N *p, size_t count) {}

#pragma end
#pragma end

// Offsets, lengths of lines and areas of planes are in elements of `size` bytes.
#pragma for TO,FROM in local,global global,local
yields event_t async_work_group_copy_3D3D($TO void *to, size_t to_offset, const $FROM void *from, size_t from_offset,
                                          size_t size, size_t count, size_t lines, size_t planes, size_t from_line,
                                          size_t from_plane, size_t to_line, size_t to_plane, event_t event) {
  __ir_barrier();
  if (__ir_local_linear_id(0) != 0) return event;
  for (; planes > 0; planes--, to_offset += to_plane, from_offset += from_plane) {
    copy_runs((uchar *)to + to_offset * size, to_line * size, (const uchar *)from + from_offset * size,
              from_line * size, lines, count * size);
  }
  return event;
}

yields event_t async_work_group_copy_2D2D($TO void *to, size_t to_offset, const $FROM void *from, size_t from_offset,
                                          size_t size, size_t count, size_t lines, size_t from_line, size_t to_line,
                                          event_t event) {
  return async_work_group_copy_3D3D(to, to_offset, from, from_offset, size, count, lines, 1, from_line, 0, to_line, 0,
                                    event);
}
#pragma end

__attribute__((always_inline)) void wait_group_events(int count, event_t *events) { __ir_barrier(); }
