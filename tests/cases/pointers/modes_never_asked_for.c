/* A function with several modes, of which the program uses some; and a union with one used member. */
#include <stdint.h>
#include <string.h>

enum mode { BY_POINTER = 1, BY_WORD, BY_HALF };

struct table {
  uint32_t cells[16];
  const uint8_t *dictionary;
  uint32_t count;
};

union room {
  char reserved[128];
  struct table table;
};

struct padded {
  uint8_t small;
  const uint8_t *pointer;
};

static union room *clear(void *memory) {
  memset(memory, 0, sizeof(union room));
  return memory;
}

static void put(void *cells, unsigned slot, const uint8_t *at, enum mode mode) {
  if (mode == BY_POINTER) ((const uint8_t **)cells)[slot % 8] = at;
  else if (mode == BY_WORD) ((uint32_t *)cells)[slot % 16] += *at;
  else ((uint8_t *)cells)[slot % 64] ^= *at;
}

static void put_all(struct table *table, const uint8_t *text, int length, enum mode mode) {
  for (int i = 0; i < length; i++) put(table->cells, text[i], text + i, mode);
  table->count += (uint32_t)length + (table->dictionary ? table->dictionary[0] : 0);
}

/* These look like modes and are not: one is assigned, one counts, one comes back negative. */
static int changed(int mode, uint32_t seed) {
  if (seed & 1) mode = 3;
  return mode == 3 ? 10 : 20;
}
static int counted(int mode) { return mode == 0 ? 1 : 2; }
static int narrowed(signed char mode) { return mode > 0 ? 3 : 4; }
static int descend(int mode) { return mode == 0 ? 5 : 1 + descend(mode - 1); }

uint64_t run(uint32_t seed) {
  uint8_t text[24];
  for (int i = 0; i < 24; i++) text[i] = (uint8_t)(seed * 13 + (uint32_t)i * 7);
  union room room;
  uint64_t digest = 0;
  for (int round = 0; round < 2; round++) {
    struct table *table = &clear(&room)->table;
    put_all(table, text, 24, BY_WORD);
    table->dictionary = text + 3;
    put_all(table, text + 1, 9, BY_HALF);
    for (int i = 0; i < 16; i++) digest = digest * 31 + table->cells[i];
    digest += table->count;
  }
  int wide = 200;
  for (int i = 0; i < 3; i++) digest = digest * 7 + (uint64_t)counted(i);
  digest = digest * 31 + (uint64_t)(changed(1, seed) + narrowed((signed char)wide) + narrowed(1) + descend(2));

  struct padded padded;
  unsigned char *bytes = (unsigned char *)&padded;
  bytes[1] = 0xff;
  memset(&padded, 0, sizeof padded);
  return digest * 31 + bytes[1];
}
