/* Structs are cleared by functions that take bytes, some of which do more or less than that. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct context {
  uint64_t words[3];
  uint8_t tail[5];
};

static unsigned wipes;
static void *(*const volatile set_memory)(void *, int, size_t) = memset;

static void by_index(void *data, size_t size) {
  volatile uint8_t *bytes = data;
  for (size_t i = 0; i < size; i++) bytes[i] = 0;
}

static void by_cursor(void *data, size_t size) {
  volatile uint8_t *at = data;
  if (data == NULL) return;
  while (size--) *at++ = 0;
}

static void by_pointer(void *data, size_t size) { set_memory(data, 0, size); }

static void counting(void *data, size_t size) {
  wipes++;
  by_index(data, size);
}

static void all_but_first(void *data, size_t size) {
  while (--size) ((uint8_t *)data)[size] = 0;
}

static uint64_t sum(const struct context *c) { return c->words[0] + 3 * c->words[2] + 5 * c->tail[4]; }

uint64_t run(uint32_t seed) {
  struct context all[7];
  uint64_t hash = 0;
  for (int i = 0; i < 7; i++) all[i] = (struct context){{seed + 0x101, 2, i + 1}, {[4] = 9}};
  struct context a = all[0], b = all[1], c = all[2], *maybe = seed % 2 ? &b : NULL;
  by_index(&a, sizeof a);
  by_cursor(maybe, sizeof b);
  by_pointer(&c, sizeof c);
  counting(&all[0], sizeof all[0]);
  all_but_first(&all[1], sizeof all[1]);
  by_index(&all[2], 8);
  by_index(&all[3], 2 * sizeof all[3]);
  by_cursor(&all[5 + seed % 2], sizeof all[5]);
  for (int i = 0; i < 7; i++) hash = hash * 31 + sum(&all[i]);
  return hash * 31 + sum(&a) + 2 * sum(&b) + 4 * sum(&c) + wipes;
}
