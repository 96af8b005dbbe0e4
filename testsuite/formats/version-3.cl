// The source of version-3.wasm and version-3-sanitized.wasm. They were built with `-cl-std=CL2.0`, the second also with
// `--sanitize`. They stand for binaries that users have: never build them again.

#include "version-2.cl"

__attribute__((intel_reqd_sub_group_size(8))) kernel void counts(global int *out) {
  out[get_local_id(1) * get_local_size(0) + get_local_id(0)] = sub_group_scan_inclusive_add(1);
}
