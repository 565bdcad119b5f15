/* The twin of call.rs. */
#include <stdint.h>
#include <stdlib.h>

/* As Rust's `black_box` does it: through memory. */
static inline void *hidden(void *pointer) {
  __asm__ volatile("" : : "r"(&pointer) : "memory");
  return pointer;
}

#define REPEAT(call)   \
  uint64_t digest = 0; \
  for (uint32_t amount = seed; amount < seed + 100000; amount++) digest += (uint32_t)(call)

#if defined PLAIN
#include "contexts.h"
uint64_t run(uint32_t seed) {
  counter c = {0};
  REPEAT(counter_add(hidden(&c), amount));
  return digest;
}
#elif defined BOXED
#include "contexts.h"
uint64_t run(uint32_t seed) {
  tally *t = tally_new();
  REPEAT(tally_add(hidden(t), amount));
  tally_free(t);
  return digest;
}
#elif defined HANDLE
#include "tree.h"
uint64_t run(uint32_t seed) {
  tree *t = tree_new();
  node *n = tree_insert(t, seed);
  REPEAT(node_add(hidden(n), amount));
  tree_free(t);
  return digest;
}
#else
#include "zlib.h"
uint64_t run(uint32_t seed) {
  uint8_t out[1];
  z_stream stream = {.next_out = out, .avail_out = 1};
  if (inflateInit(&stream) != Z_OK) abort();
  REPEAT(inflate(hidden(&stream), Z_NO_FLUSH));
  inflateEnd(&stream);
  return digest;
}
#endif
