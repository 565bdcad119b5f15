// The store never runs, and its pointer is always null. The step must not move behind its panic.
#include <stdint.h>

struct queue {
  uint8_t *items;
  unsigned count;
};

static void put(struct queue *q, uint8_t item) { q->items[q->count++] = item; }

uint64_t run(uint32_t seed) {
  struct queue q = {0, seed % 7};
  if (q.count > 7) put(&q, 1);
  return q.count;
}
