/* Loops that look a block up once, over every kind of memory, with overlaps and with jumps past stores. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
struct reader { const uint8_t *text; uint32_t at, size, lines; };
static const uint8_t CONSTANT[24] = "one\ntwo\n\nthree, four\n";
static uint8_t global[24];
static uint8_t *places[5];
static struct reader *current;

static void copy(uint8_t *to, const uint8_t *from, uint32_t count) {
  while (count--) *to++ = *from++ + 1;
}
static void reverse(uint8_t *low, uint8_t *end) {
  while (low + 1 < end) {
    uint8_t byte = *--end;
    *end = *low;
    *low++ = byte;
  }
}
static int is_break(const uint8_t *at) { return *at == '\n'; }
static uint32_t count_lines(struct reader *reader, uint32_t count) {
  uint32_t h = 0;
  for (uint32_t i = 0; i < count; i++) h += reader->text[i];
  for (uint32_t i = 0; i < count; i++) reader->lines += reader->text[i] == '\n';
  return h;
}
static uint32_t skip(struct reader *reader, uint8_t *out) {
  uint32_t h = 0;
again:
  for (uint32_t i = reader->at; i < reader->size; i++) {
    for (uint32_t j = i; j < reader->size; j++) {
      if (is_break(reader->text + j)) {
        reader->at = j + 1;
        goto again;
      }
      if (reader->text[j] == ',') {
        *out = reader->text[i];
        break;
      }
      if (reader->text[j] == 'f') goto done;
      h += reader->text[j] + *out;
    }
    h ^= *out + reader->text[i];
  }
  reader->lines++;
done:
  return h + reader->lines + reader->at;
}
/* The member leads to another object after each round. */
static uint32_t hop(struct reader *reader) {
  uint32_t h = 0;
  for (int i = 0; i < 5; i++) {
    h = h * 3 + reader->text[0] + reader->text[i];
    reader->text = places[i];
  }
  return h;
}

uint64_t run(uint32_t seed) {
  uint8_t local[24] = {0}, *small = calloc(48, 1), *large = calloc(9 << 20, 1);
  uint8_t *all[5] = {local, global, small, small + 5, large + (9 << 20) - 24};
  uint64_t h = count_lines(current, 0);
  memcpy(places, all, sizeof places);
  current = calloc(1, sizeof *current + seed);
  for (int i = 0; i < 25; i++) {
    uint8_t *to = places[i % 5], *from = places[i / 5];
    memcpy(from, CONSTANT, 24);
    *current = (struct reader){i & 1 ? from : CONSTANT, seed % 9, 24, 0};
    h = h * 31 + skip(current, to + 23);
    h += count_lines(current, 24);
    copy(to, from, seed % 24);
    copy(to + 1, to, 7);
    copy(to + 8, CONSTANT, 3);
    reverse(to, to + 24 - seed % 3);
    int order = memcmp(to, from, 24), against = memcmp("one", to, 3);
    struct reader own = {to, 0, 0, 0};
    h = h * 31 + hop(&own) + (order > 0) + 2 * (order < 0) + 4 * (against > 0) + to[seed % 24];
  }
  free(current);
  free(small);
  free(large);
  current = NULL;
  memset(places, 0, sizeof places);
  return h;
}
