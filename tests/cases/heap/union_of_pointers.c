/* One pointer under several names, in a struct that is otherwise plain. */
#include <stdint.h>
#include <stdlib.h>
struct pair { uint32_t low, high; };
struct table {
  union { void *any; struct pair *pairs; uint32_t *words; };
  uint32_t count;
};
union cursor { const uint8_t *bytes; const char *text; };

static void add(struct table *table, uint32_t value) {
  table->any = realloc(table->any, (table->count + 1) * sizeof(struct pair));
  table->pairs[table->count++] = (struct pair){value, value * 3};
}

uint64_t run(uint32_t seed) {
  struct table table = {{NULL}, 0};
  union cursor cursor = {.text = "abcdefgh"};
  uint64_t h = table.pairs == NULL;
  for (uint32_t i = 0; i < 1 + seed % 7; i++) add(&table, seed + *cursor.bytes++);
  for (uint32_t i = 0; i < 2 * table.count; i++) h = h * 31 + table.words[i];
  table.words += 2;
  h += table.pairs[-1].high + (uint8_t)*cursor.text;
  table.pairs--;
  free(table.any);
  return h;
}
