typedef size_t index_t;
struct span { index_t start; uint count; };

void assumes(global ulong *out, struct span s, ulong wide, int radius, uint word) {
  size_t id = get_global_id(0);
  *out = get_global_id(0) << 32;      // warning: 'size_t' has 32 bits on this device, so a shift by 32 is one by 0 (clang differs)
  *out = (id + 1) >> 40;              // warning: a shift by 40 is one by 8 (clang differs)
  *out = (uintptr_t)out >> 32;        // warning: a shift by 32 (clang differs)
  *out = (size_t)1 << 63;             // warning: a shift by 63 (clang differs)
  s.start <<= 32;                     // warning: a shift by 32 (clang differs)
  *out = id * 2654435761u + 1;        // warning: loses its high bits before it is widened (clang differs)
  *out = wide ^ (s.start << 24);      // warning: loses its high bits (clang differs)
  *out = wide & ~(get_local_size(0) - 1); // warning: widened with zeros (clang differs)
  long left = get_global_id(0) - radius;  // warning: widened with zeros (clang differs)

  *out = (ulong)id << 32 | (uint)id << 32 | word >> (32 - 0) | s.count << 32;
  *out = id * 4 + id * 2654435761ul + (uint)(id * 2654435761u) + id * 2654435761u % 7;
  *out = sizeof(size_t) > 4 ? id >> 32 : 0;
  long last = get_global_size(0) - 1;
}
