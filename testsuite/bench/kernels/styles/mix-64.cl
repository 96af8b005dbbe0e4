// 64-bit multiplies, shifts and rotates.
kernel void mix_64(global ulong *out, global const ulong *in, int rounds) {
  size_t i = get_global_id(0);
  ulong state = in[i] + i;
  for (int round = 0; round < rounds; round++) {
    state = (state ^ (state >> 29)) * 0xd6e8feb86659fd93UL;
    state = rotate(state, 23UL) + (state << 7) + round;
  }
  out[i] = state;
}
