/* Wipes behind switches, assertions and hooks. Only a switch that cannot change may be ignored. */
#include <assert.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct key {
  uint64_t words[2];
  uint8_t tail[3];
};

static int always = 1, assigned = 1, pointed_at = 1, kept = 1;
static int *const keeper = &kept;
static unsigned nulls;
static void *(*volatile set_memory)(void *, int, size_t) = memset;

__attribute__((weak)) void barrier(void *data, size_t size) { (void)data, (void)size; }

static void if_always(void *data, size_t size) {
  if (always && data) set_memory(data, 0, size);
  barrier(data, size);
}

static void if_assigned(void *data, size_t size) {
  if (assigned) memset(data, 0, size);
}

static void if_pointed_at(void *data, size_t size) {
  if (pointed_at) memset(data, 0, size);
}

static void if_kept(void *data, size_t size) {
  if (kept) memset(data, 0, size);
}

static void asserting(void *data, size_t size) {
  assert(data != NULL || size == 0);
  memset(data, 0, size);
}

static void counting_nulls(void *data, size_t size) {
  if (data) memset(data, 0, size);
  else nulls += size;
}

static void by_mode(void *data, size_t size, int mode) {
  switch (mode) {
  case 1 ... 3: memset(data, 0, size); break;
  case 5: break;
  default: memset(data, 0, size / 2);
  }
}

static void set(int *flag, int value) { *flag = value; }

static uint64_t fold(uint64_t hash, const struct key *k) { return hash * 31 + k->words[0] + k->tail[2]; }

#define WIPED(call)                             \
  do {                                          \
    struct key k = {{seed + 1, 2}, {[2] = 7}};  \
    call;                                       \
    hash = fold(hash, &k);                      \
  } while (0)

uint64_t run(uint32_t seed) {
  uint64_t hash = 0;
  assigned = seed & 1;
  set(&pointed_at, seed & 2);
  *keeper = seed & 4;
  WIPED(if_always(&k, sizeof k));
  WIPED(if_assigned(&k, sizeof k));
  WIPED(if_pointed_at(&k, sizeof k));
  WIPED(if_kept(&k, sizeof k));
  WIPED(asserting(&k, sizeof k));
  WIPED(counting_nulls(seed & 8 ? &k : NULL, sizeof k));
  WIPED(by_mode(&k, sizeof k, 2));
  WIPED(by_mode(&k, sizeof k, 4));
  WIPED(by_mode(&k, sizeof k, 5));
  return hash * 31 + nulls;
}
