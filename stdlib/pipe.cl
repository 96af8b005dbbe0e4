// Pipes, in the layout of runtime/format/pipe.ts. Nothing here waits: a reservation looks at its packets' stamps, and
// then claims them by moving `head` or `tail`. The checker presents every pipe as one of `char`, and passes the size of
// a packet after its address.
//
// The lowest bit of a stamp says whether the packet is full. The first stamp of a reservation holds its length above
// that bit, so an id needs only the first packet's index, plus one.

#define WORD(ring, offset) ((global uint *)((ring) + (offset)))
#define STAMPS(ring) WORD(ring, PIPE_STAMPS)

// `head` and `tail` count packets, and wrap at a multiple of the capacity so rarely that no claim sees one come round.
static uint wrap_of(uint capacity) { return (1u << 30) / capacity * capacity; }

static uint packets_between(uint head, uint tail, uint wrap) { return tail - head + (tail < head ? wrap : 0); }

static uint slot_after(uint slot, uint count, uint capacity) {
  return slot + count - (slot + count >= capacity ? capacity : 0);
}

static uint reserve(global uchar *ring, uint count, bool reading) {
  uint capacity = *WORD(ring, PIPE_CAPACITY), wrap = wrap_of(capacity);
  if (count == 0 || count > capacity) return 0;
  global uint *own = WORD(ring, reading ? PIPE_HEAD : PIPE_TAIL), *other = WORD(ring, reading ? PIPE_TAIL : PIPE_HEAD);
  for (;;) {
    uint start = __ir_atomic_load(own), end = __ir_atomic_load(other), first = start % capacity;
    uint room = reading ? packets_between(start, end, wrap) : capacity - packets_between(end, start, wrap);
    // The other side has reserved these packets, and the stamps say whether it has committed them.
    bool ready = count <= room;
    for (uint i = 0; ready && i < count; i++) {
      ready = (__ir_atomic_load(STAMPS(ring) + slot_after(first, i, capacity)) & 1) == reading;
    }
    // A refusal holds only if nobody has moved the start meanwhile.
    if (__ir_atomic_cmpxchg(own, start, ready ? slot_after(start, count, wrap) : start) != start) continue;
    if (!ready) return 0;
    __ir_atomic_store(STAMPS(ring) + first, count << 1 | reading);
    return first + 1;
  }
}

static void commit(global uchar *ring, uint id, bool reading) {
  uint capacity = *WORD(ring, PIPE_CAPACITY);
  if (id - 1 >= capacity) return;
  // Going backwards hands over the whole reservation at once, as the other side starts at its first packet.
  for (uint i = __ir_atomic_load(STAMPS(ring) + id - 1) >> 1; i > 0; i--) {
    __ir_atomic_store(STAMPS(ring) + slot_after(id - 1, i - 1, capacity), !reading);
  }
}

// Gives 0 if there is no such packet, or if it is smaller than `size`.
static global uchar *packet_at(global uchar *ring, uint id, uint index, uint size) {
  uint capacity = *WORD(ring, PIPE_CAPACITY), stride = *WORD(ring, PIPE_PACKET_BYTES);
  if (id - 1 >= capacity || index >= capacity || size > stride) return 0;
  return ring + *WORD(ring, PIPE_PACKETS) + slot_after(id - 1, index, capacity) * stride;
}

#define RING __ir_cast(global uchar *, p)
#define ID __ir_cast(uint, id)

since(200) bool is_valid_reserve_id(reserve_id_t id) { return ID != 0; }

since(200) int read_pipe(read_only pipe char p, reserve_id_t id, uint index, void *data, uint size) {
  global uchar *packet = packet_at(RING, ID, index, size);
  if (packet) __copy_bytes(data, packet, size);
  return packet ? 0 : -1;
}

since(200) int write_pipe(write_only pipe char p, reserve_id_t id, uint index, const void *data, uint size) {
  global uchar *packet = packet_at(RING, ID, index, size);
  if (packet) __copy_bytes(packet, data, size);
  return packet ? 0 : -1;
}

#pragma for VERB,READING,CONST in read,true,_ write,false,const
since(200) reserve_id_t reserve_${VERB}_pipe(${VERB}_only pipe char p, uint count) {
  return __ir_cast(reserve_id_t, reserve(RING, count, $READING));
}

since(200) void commit_${VERB}_pipe(${VERB}_only pipe char p, reserve_id_t id) { commit(RING, ID, $READING); }

since(200) int ${VERB}_pipe(${VERB}_only pipe char p, $CONST void *data, uint size) {
  if (size > *WORD(RING, PIPE_PACKET_BYTES)) return -1;
  reserve_id_t id = reserve_${VERB}_pipe(p, 1);
  int outcome = ${VERB}_pipe(p, id, 0, data, size);
  commit_${VERB}_pipe(p, id);
  return outcome;
}

since(200) uint get_pipe_max_packets(${VERB}_only pipe char p) { return *WORD(RING, PIPE_CAPACITY); }

since(200) uint get_pipe_num_packets(${VERB}_only pipe char p) {
  uint capacity = get_pipe_max_packets(p), head = __ir_atomic_load(WORD(RING, PIPE_HEAD));
  return min(packets_between(head, __ir_atomic_load(WORD(RING, PIPE_TAIL)), wrap_of(capacity)), capacity);
}

// The first work-item of the group acts for all.
#pragma for GROUP,RANK,WAIT in work_group,get_local_linear_id,__ir_barrier \
                               sub_group,get_sub_group_local_id,__ir_rendezvous
since(200) __attribute__((always_inline))
reserve_id_t ${GROUP}_reserve_${VERB}_pipe(${VERB}_only pipe char p, uint count) {
  uint id = $RANK() == 0 ? reserve(RING, count, $READING) : 0;
  return __ir_cast(reserve_id_t, ${GROUP}_broadcast(id, 0));
}

since(200) __attribute__((always_inline)) void ${GROUP}_commit_${VERB}_pipe(${VERB}_only pipe char p, reserve_id_t id) {
  $WAIT();
  if ($RANK() == 0) commit(RING, ID, $READING);
  $WAIT();
}
#pragma end
#pragma end
