// options: -cl-std=CL2.0
global atomic_int total = ATOMIC_VAR_INIT(5);
typedef struct { atomic_uint head; atomic_flag lock; } queue;

kernel void counts(global atomic_int *a, global queue *q, global atomic_float *f) {
  local atomic_uint seen;
  int expected = 0;
  memory_order order = memory_order_acquire;
  atomic_init(&seen, 0);
  atomic_fetch_add(&total, 1);
  atomic_fetch_add_explicit(&q->head, 1, memory_order_relaxed, memory_scope_device);
  atomic_compare_exchange_strong(a, &expected, atomic_load_explicit(a + 1, order));
  atomic_store(f, 1);
  atomic_flag_clear(&q->lock);
  *a = 1;            // error: needs a function such as atomic_load or atomic_store
  total++;           // error: atomic
  expected = *a + 1; // error: atomic
}

kernel void edits(read_write image2d_t image) { write_imagef(image, (int2)0, read_imagef(image, (int2)0)); }
