/* A constant table is a struct whose flexible last member has an initialiser, as GCC and clang allow. */
#include <stdint.h>

struct table {
  uint32_t count;
  uint16_t entries[];
};
static const struct table primes = {5, {2, 3, 5, 7, 11}};

static uint64_t plain(uint32_t seed) { return primes.entries[seed % primes.count] * (seed + 1u); }

#include <string.h>
struct text { uint64_t hash; uint8_t length; char letters[]; };
struct entry { const char *name; uint32_t value; };
struct index { uint32_t count; struct entry entries[]; };
struct grid { uint8_t rows; uint16_t cells[][2]; };

extern struct table later;
static const struct table elided = {3, 10, 20, 30}, none = {0}, sparse = {.entries = {[6] = 9, 8}, .count = 8};
static const struct table ranged = {4, {[1 ... 3] = 5}};
static struct text in_padding = {1, 2, "ab"}, beyond = {2, 12, {"twelve bytes"}};
static const struct index names = {2, {{"one", 1}, {"three", 3}}};
static const struct grid grid = {3, {1, 2, {3, 4}, 5}};
static const struct table *const all[] = {&primes, &elided, &none, &sparse, &ranged, &later};

static uint64_t total(const struct table *t) {
  uint64_t h = 0;
  for (uint32_t i = 0; i < t->count; i++) h = h * 37 + t->entries[i];
  return h;
}
static uint64_t others(uint32_t seed) {
  static struct table counters = {2, {1, 1}};
  uint16_t copied[5];
  counters.entries[seed & 1] += seed;
  later.entries[seed % 3]++;
  struct table head = later;
  later = head;
  beyond.letters[seed % 12] ^= 1;
  memcpy(copied, (const char *)&primes + sizeof primes, sizeof copied);
  return total(all[seed % 6]) + total(&counters) + head.count + sizeof primes + copied[seed % 5] +
         strlen(in_padding.letters) + beyond.letters[seed % 13] * strlen(beyond.letters) +
         strlen(names.entries[seed & 1].name) + grid.cells[seed % 3][seed / 3 & 1];
}
struct table later = {3, {100, 200, 300}};

uint64_t run(uint32_t seed) { return plain(seed) * 31 + others(seed); }
