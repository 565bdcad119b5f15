/* Pointers are copied into a field of plain bytes, which are then moved one at a time. */
#include <stdint.h>
#include <string.h>

struct queue { uint8_t bytes[32]; size_t used; };

static void put(struct queue *queue, const void *item, size_t size) {
  memcpy(queue->bytes + queue->used, item, size);
  queue->used += size;
}

static void take(struct queue *queue, void *item, size_t size) {
  memcpy(item, queue->bytes, size);
  queue->used -= size;
  for (size_t i = 0; i < queue->used; i++) queue->bytes[i] = queue->bytes[i + size];
}

uint64_t run(uint32_t seed) {
  uint32_t first = 3, second = seed, *p = &first;
  struct queue queue = {0};
  put(&queue, &p, sizeof p);
  p = &second;
  put(&queue, &p, sizeof p);
  take(&queue, &p, sizeof p);
  uint64_t sum = *p;
  take(&queue, &p, sizeof p);
  return sum + 4 * *p;
}
