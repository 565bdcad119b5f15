/* A buffer that is still null is no distance from its null cursor, and stays null when converted. */
#include <stdint.h>
#include <stdlib.h>

struct vector { uint8_t *start, *cursor, *end; };
struct pair { int first, second; };
struct table { struct pair *pairs; };

static void push(struct vector *v, uint8_t byte) {
  if (v->cursor == v->end) {
    size_t used = v->cursor - v->start;
    v->start = realloc(v->start, 2 * used + 4);
    if (!v->start) abort();
    v->cursor = v->start + used;
    v->end = v->start + 2 * used + 4;
  }
  *v->cursor++ = byte;
}

static int has_bytes(const struct table *table) {
  const char *bytes = (const char *)table->pairs;
  return bytes != NULL;
}

uint64_t run(uint32_t seed) {
  struct vector v = {0};
  for (uint32_t i = 0; i < seed; i++) push(&v, (uint8_t)i);
  uint64_t hash = v.cursor - v.start;
  for (uint8_t *p = v.start; p < v.cursor; p++) hash = hash * 31 + *p;
  free(v.start);

  struct table table = {0};
  if (seed & 1) table.pairs = calloc(2, sizeof *table.pairs);
  hash = hash * 2 + has_bytes(&table);
  free(table.pairs);
  return hash;
}
