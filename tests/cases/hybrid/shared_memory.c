// Memory that outlives a call: handles, pointers that C keeps, and blocks that the other side frees.
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct counter { struct counter *self; const uint32_t *watched; uint64_t total; } counter;
typedef struct { const char *text; size_t left; } reader;
typedef struct { uint16_t *items; int count; } list;

static counter *c_new(const uint32_t *watched) {
  counter *it = calloc(1, sizeof *it);
  it->self = it;
  it->watched = watched;
  return it;
}
static uint64_t c_step(counter *it) { return it->self->total += *it->watched; }
static void c_delete(counter *it) { free(it); }

static uint8_t *c_make(size_t n) { return memset(malloc(n), (int)n, n); }
static uint8_t c_consume(uint8_t *block) {
  uint8_t first = block[0];
  free(block);
  return first;
}
static const char *c_skip(const char *text) { return text + strspn(text, " "); }
static int c_read(reader *from) { return from->left ? (from->left--, *from->text++) : 0; }
static void c_list(list *out, int count) {
  out->items = malloc(sizeof *out->items * (size_t)count);
  out->count = count;
  for (int i = 0; i < count; i++) out->items[i] = (uint16_t)(i * i);
}
static size_t c_lengths(const char *const *names, int n) {
  size_t total = 0;
  while (n--) total = total * 10 + strlen(names[n]);
  return total;
}

static const char *const NAMES[] = {"one", "three", "eleven"};

uint64_t run(uint32_t seed) {
  uint32_t watched = seed;
  counter *it = c_new(&watched);
  uint64_t hash = c_step(it);
  watched += 1000;
  hash += c_step(it);
  c_delete(it);

  size_t n = 1 + seed % 9;
  uint8_t *made = c_make(n);
  hash = hash * 7 + made[n - 1];
  free(made);
  uint8_t *given = malloc(3);
  given[0] = (uint8_t)seed;
  hash = hash * 7 + c_consume(given);

  char text[] = "   words";
  text[seed % 3] = 'x';
  reader from = {c_skip(text), 3};
  hash = hash * 7 + (uint64_t)c_read(&from);
  hash = hash * 7 + (uint64_t)*from.text + (uint64_t)(from.text - text);

  list squares;
  c_list(&squares, 1 + (int)seed % 5);
  hash = hash * 7 + squares.items[squares.count - 1];
  free(squares.items);
  return hash + c_lengths(NAMES, 3);
}
