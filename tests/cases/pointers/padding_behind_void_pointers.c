/* `memcpy` of a struct with a pointer takes the padding along, which is read only through `void *`. */
#include <stdint.h>
#include <string.h>

struct hashed { uint8_t small; uint8_t *pointer; };
struct compared { uint16_t small; uint8_t *pointer; };

static uint64_t hash(const void *data, size_t size) {
  uint64_t sum = 0;
  for (const uint8_t *byte = data; size--;) sum = sum * 31 + *byte++;
  return sum;
}
static int same(const void *one, const void *other, size_t size) { return !memcmp(one, other, size); }

uint64_t run(uint32_t seed) {
  struct hashed a, b;
  memset(&a, 0, sizeof a);
  memset(&b, 0xff, sizeof b);
  a.small = (uint8_t)seed;
  memcpy(&b, &a, sizeof b);

  struct compared c, d;
  memset(&c, 0, sizeof c);
  memset(&d, 0xff, sizeof d);
  memcpy(&d, &c, sizeof d);
  return 2 * hash(&b, sizeof b.pointer) + (uint64_t)same(&c, &d, sizeof d.pointer);
}
