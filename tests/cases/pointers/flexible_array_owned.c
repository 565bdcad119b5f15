/* Structs with flexible arrays that have one owner, beside some that are reached in other ways. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct pair { uint16_t low, high; };
struct index { uint8_t count; struct pair pairs[]; };
struct text { struct index *index; uint8_t *end; uint8_t kind; uint8_t bytes[]; };
struct cleared { uint32_t count; uint32_t items[]; };

static void *reserve(size_t size) { return malloc(size); }

static uint64_t sum(const struct text *text) {
  uint64_t total = text->kind;
  for (const uint8_t *at = text->bytes; at < text->end; at++) total = total * 31 + *at;
  for (int i = 0; i < text->index->count; i++) total += text->index->pairs[i].high;
  return total;
}

uint64_t run(uint32_t seed) {
  size_t length = 4 + seed % 9;
  /* The array starts inside the padding. */
  struct text *text = malloc(offsetof(struct text, bytes) + length + 8);
  if (!text) return 0;
  text->kind = seed, text->end = text->bytes + length;
  memset(text->bytes, 1, length + 8);
  memcpy(text->bytes, "four", 4);
  text->index = reserve(sizeof *text->index + 3 * sizeof(struct pair));
  text->index->count = 3;
  for (int i = 0; i < 3; i++) text->index->pairs[i] = (struct pair){i, seed + i};

  struct cleared *cleared = malloc(sizeof *cleared + 8);
  cleared->items[1] = seed;
  memset(cleared, 0, sizeof *cleared);
  cleared = realloc(cleared, sizeof *cleared + 12);
  cleared->items[2] = 5;

  uint64_t digest = sum(text) + text->bytes[length + 7] + cleared->items[1] * cleared->items[2];
  free(cleared), free(text->index), free(text);
  return digest;
}
