// Loops that look as if they count to a fixed bound, but whose body moves the bound or the counter.
#include <stdint.h>

struct queue {
  uint32_t length;
  uint32_t items[16];
};

static uint32_t global_limit;

static void lower_global_limit(void) { global_limit--; }
static void lower(uint32_t *limit) { *limit -= *limit > 0; }

static uint32_t through_alias(const uint32_t *limit, uint32_t *cells) {
  uint32_t turns = 0;
  for (uint32_t i = 0; i < *limit; i++) {
    cells[i] = 3;
    turns++;
  }
  return turns;
}

static uint32_t through_two_names(struct queue *reader, struct queue *writer) {
  uint32_t sum = 0;
  for (uint32_t i = 0; i < reader->length; i++) {
    if (reader->items[i] & 1 && writer->length < 16) writer->items[writer->length++] = i * 2;
    sum += reader->items[i];
  }
  for (uint32_t i = 0; i < reader->length; i++) reader->items[i] += sum;
  return sum + reader->items[0];
}

uint64_t run(uint32_t seed) {
  uint64_t hash = 0;
  uint32_t cells[8] = {8, 8, 8, 8, 8, 8, 8, 8};
  hash = hash * 31 + through_alias(&cells[seed % 8], cells);

  struct queue queue = {4, {seed, seed + 1, seed * 3, 7}};
  hash = hash * 31 + through_two_names(&queue, &queue);

  global_limit = 5 + seed % 7;
  for (uint32_t i = 0; i < global_limit; i++) {
    lower_global_limit();
    hash = hash * 31 + i;
  }

  uint32_t limit = 4 + seed % 9;
  for (uint32_t i = 0; i < limit; i++) {
    lower(&limit);
    hash = hash * 31 + i;
  }

  for (uint32_t i = 0; i < 12; i++) {
    if ((seed >> (i % 6)) & 1) i += 2;
    hash = hash * 31 + i;
  }

  uint32_t skips = seed % 4;
  for (uint32_t i = 0; i < 5;) {
    hash = hash * 31 + i;
    if (skips > 0 && i == 2) {
      skips--;
      continue;
    }
    i++;
  }
  return hash;
}
