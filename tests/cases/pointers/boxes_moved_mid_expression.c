/* One operand reads memory that another gives to a new owner. */
#include <stdint.h>
#include <stdlib.h>

struct first { uint8_t *bytes; };
struct second { uint8_t *bytes; };
struct third { uint8_t *bytes; };

static int adopt(struct first *owner, uint8_t *bytes) {
  free(owner->bytes);
  owner->bytes = bytes;
  return 1;
}

static int steal(struct second *to, struct second *from) {
  to->bytes = from->bytes;
  from->bytes = NULL;
  return 1;
}

static int at(const uint8_t *bytes, int index) { return bytes[index]; }

static void consume(int head, struct third owner, int *sum) {
  *sum += head + owner.bytes[1];
  free(owner.bytes);
}

static void finish(struct third *owner, int *sum) { consume(owner->bytes[0], *owner, sum); }

static uint8_t *filled(uint32_t seed) {
  uint8_t *bytes = malloc(2);
  bytes[0] = (uint8_t)seed;
  bytes[1] = 7;
  return bytes;
}

uint64_t run(uint32_t seed) {
  int weights[2] = {4, 5};
  struct first first = {0};
  uint8_t *bytes = filled(seed);
  int sum = bytes[0] + weights[adopt(&first, bytes)];
  free(first.bytes);

  struct second to = {0}, from;
  from.bytes = filled(seed);
  uint8_t *alias = from.bytes;
  sum += at(alias, steal(&to, &from));
  free(to.bytes);
  free(from.bytes);

  struct third third;
  third.bytes = filled(seed);
  finish(&third, &sum);
  return (uint64_t)sum;
}
