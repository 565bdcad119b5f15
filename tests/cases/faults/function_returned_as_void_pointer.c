/* A look-up returns a function as a void pointer without writing the cast. */
#include <stdint.h>

static uint32_t next(uint32_t x) { return x + 1; }
static uint32_t twice(uint32_t x) { return x * 2; }

static void *find(uint32_t which) {
  if (which) return next;
  return twice;
}

static uint64_t plain(uint32_t seed) { return ((uint32_t (*)(uint32_t))find(seed & 1))(seed); }

typedef uint32_t (*step)(uint32_t);
static void *table[] = {next, &twice, 0};
static const void *choose(uint32_t which) { return which ? next : twice; }
static step typed(void *function) { return function; }
static _Bool exists(void) { return next; }
static uint64_t others(uint32_t seed) {
  struct { void *call; } held = {twice};
  void *local = next;
  held.call = seed & 2 ? held.call : next;
  return typed(table[seed & 1])(seed) + ((step)choose(seed & 4))(3) * 5 + typed(twice)(seed) * 7 +
         typed(held.call)(9) + (local == next) + (twice == local) * 2 + exists();
}

uint64_t run(uint32_t seed) { return plain(seed) * 31 + others(seed); }
