/* A struct that holds only a zero-length array is read with va_arg into a variable whose array is then
 * indexed. */
#include <stdarg.h>
#include <stdint.h>

typedef struct {
  char bytes[0];
} empty;

static uint64_t after(int count, ...) {
  va_list list;
  empty e;
  uint64_t sum = 0;
  va_start(list, count);
  e = va_arg(list, empty);
  for (int i = 0; i < count; i++) sum += e.bytes[i];
  sum += va_arg(list, uint32_t);
  va_end(list);
  return sum;
}

static uint64_t plain(uint32_t seed) {
  empty e = {};
  return after(0, e, seed);
}

/* Any variable whose array without elements is indexed can still be copied whole. */
typedef struct {
  uint32_t count, key, extra[];
} packet;
static packet make(uint32_t seed) { return (packet){0, seed}; }
static uint64_t sum(packet p) { return p.key + (p.count ? p.extra[0] : 0); }
static uint64_t others(uint32_t seed) {
  packet one = make(seed), other;
  other = one;
  other.key++;
  if (other.count) other.extra[0]++;
  one = other;
  return sum(other) * 1000 + one.key + (one.count ? one.extra[1] : 0);
}

uint64_t run(uint32_t seed) { return plain(seed) * 31 + others(seed); }
