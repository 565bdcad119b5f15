/* A struct that owns memory is copied whole, and then given memory of its own: or not, or too late. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct deep { uint8_t *bytes; size_t size; };
struct peeked { uint8_t *bytes; size_t size; };
struct shared { uint8_t *bytes; size_t size; };

static void copy_deep(struct deep *to, const struct deep *from) {
  *to = *from;
  uint8_t *bytes = malloc(to->size);
  memcpy(bytes, from->bytes, to->size);
  to->bytes = bytes;
}

static void copy_peeked(struct peeked *to, const struct peeked *from) {
  *to = *from;
  uint8_t first = to->bytes[0];
  to->bytes = calloc(to->size, 1);
  to->bytes[1] = first;
}

static void copy_shared(struct shared *to, const struct shared *from, int is_shallow) {
  *to = *from;
  if (is_shallow) return;
  to->bytes = calloc(to->size, 1);
}

uint64_t run(uint32_t seed) {
  struct deep a = {calloc(4, 1), 4}, b;
  struct peeked c = {calloc(4, 1), 4}, d;
  struct shared e = {calloc(4, 1), 4}, f;
  a.bytes[0] = c.bytes[0] = seed + 1;
  copy_deep(&b, &a), copy_peeked(&d, &c), copy_shared(&f, &e, seed & 1);
  a.bytes[0] = e.bytes[0] = 200;
  uint64_t digest = (uint64_t)a.bytes[0] << 24 | b.bytes[0] << 16 | d.bytes[1] << 8 | f.bytes[0];
  free(a.bytes), free(b.bytes), free(c.bytes), free(d.bytes), free(e.bytes);
  if (!(seed & 1)) free(f.bytes);
  return digest;
}
