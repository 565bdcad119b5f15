/* C that is given the addresses of two members finds them in C's order, and as far apart. */
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct spread { uint8_t first; uint64_t second; uint8_t third[3]; uint32_t last; };

int c_is_before(const void *a, const void *b) { return a < b; }
static ptrdiff_t c_gap(const void *a, const void *b) { return (const char *)b - (const char *)a; }
int c_is_near(const void *a, const void *b) { return (uintptr_t)b - (uintptr_t)a < 9; }
void c_clear(void *from, void *to) { memset(from, 0, c_gap(from, to)); }

static int relay(const uint8_t *a, const uint64_t *b) { return c_is_before(a, b); }

uint64_t run(uint32_t seed) {
  struct spread ordered = {1}, relayed = {2}, apart = {3}, near = {4}, rows[2] = {{5}};
  struct spread cleared = {6, seed, {7, 8, 9}, 10};
  c_clear(&cleared.second, &cleared.last);
  uint64_t sum = c_is_before(&ordered.first, &ordered.second);
  sum = sum * 2 + relay(&relayed.first, &relayed.second);
  sum = sum * 2 + c_is_near(&near.first, &near.second);
  sum = sum * 64 + c_gap(&apart.first, apart.third + seed % 3);
  sum = sum * 64 + c_gap(rows[0].third, rows[seed & 1].third);
  return sum * 64 + cleared.first + cleared.second + cleared.third[2] + cleared.last;
}
