/* Pointers into the same field of different elements are apart by the whole element. */
#include <stdint.h>

struct pair { short low, high; };
struct row { int cells[4]; int total; struct pair pair; };

static uint64_t ends(uint32_t seed) {
  struct row rows[3] = {0};
  int *end = rows[seed & 1].cells + 4, *next = rows[(seed & 1) + 1].cells;
  return (uint64_t)((end == next) + 2 * (end < next));
}

static uint64_t stride_of_arrays(uint32_t seed) {
  struct row rows[3] = {0};
  return (uint64_t)((char *)rows[1 + seed % 2].cells - (char *)rows[0].cells);
}

static uint64_t stride_of_numbers(uint32_t seed) {
  struct row rows[3] = {0};
  return (uint64_t)((char *)&rows[1 + seed % 2].total - (char *)&rows[0].total);
}

static uint64_t stride_of_structs(uint32_t seed) {
  struct row rows[3] = {0};
  return (uint64_t)((char *)&rows[1 + seed % 2].pair - (char *)&rows[0].pair);
}

static int touches(const int *end, const int *start) { return end == start; }

static uint64_t in_a_callee(uint32_t seed) {
  struct row rows[3] = {0};
  return (uint64_t)touches(rows[seed & 1].cells + 4, rows[1].cells);
}

uint64_t run(uint32_t seed) {
  return ends(seed) + 10 * in_a_callee(seed) + 100 * stride_of_arrays(seed) +
         10000 * stride_of_numbers(seed) + 1000000 * stride_of_structs(seed);
}
