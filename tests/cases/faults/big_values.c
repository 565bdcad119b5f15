/* Large locals are initialised, copied and cleared where they lie, whatever they hold. */
#include <stdint.h>
#include <string.h>

struct table { uint32_t count; uint32_t cells[300000]; };
struct nested { int tag; struct table tables[2]; const char *names[5000]; };

static struct table saved;

static uint64_t through_global(uint32_t seed) {
  struct table local = { .count = seed, .cells = { 1, seed } };
  local.cells[299999] = saved.cells[1];
  saved = local;
  saved.cells[seed] += 3;
  local = saved;
  return local.count + local.cells[seed] + local.cells[299999];
}

static void reset(struct nested *n) { *n = (struct nested){ 0 }; }

uint64_t run(uint32_t seed) {
  struct nested one = { .tag = 1 }, two;
  one.tables[seed & 1].cells[seed] = seed + 5;
  one.names[seed] = "name";
  two = one;
  reset(&one);
  memset(two.tables, 0, sizeof two.tables[0]);
  one.tables[0] = two.tables[1];
  return one.tables[0].cells[seed] + two.tables[0].cells[seed] + two.names[seed][seed % 4] + one.tag + through_global(seed);
}
