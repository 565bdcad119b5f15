/* An address can come back from a number in another function, whatever it is the address of, and
   whatever kind of number it has been. */
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

struct shape {
  enum { DOT, LINE } kind;
  union { uint8_t dot; uint32_t line; };
};
struct counter { uint32_t (*step)(uint32_t); uint32_t value; };
struct stepper { uint32_t (*function)(uint32_t); };

static uint32_t total;

static uint32_t twice(uint32_t x) { return 2 * x; }
static uint32_t flip(uint32_t x) { return ~x; }

static uintptr_t hide(void *p) { return ~(uintptr_t)p; }
static void *show(uintptr_t word) { return (void *)~word; }

static void split(const void *p, uint16_t parts[4]) {
  for (int i = 0; i < 4; i++) parts[i] = (uint16_t)((uint64_t)(uintptr_t)p >> 16 * i);
}

static uint32_t *joined(const uint16_t parts[4]) {
  uint64_t word = 0;
  for (int i = 0; i < 4; i++) word |= (uint64_t)parts[i] << 16 * i;
  return (uint32_t *)(uintptr_t)word;
}

static uint32_t bump(int count, ...) {
  va_list list;
  va_start(list, count);
  uint32_t sum = 0;
  while (count--) sum += ++*(uint32_t *)va_arg(list, uintptr_t);
  va_end(list);
  return sum;
}

static uint32_t call(const struct stepper *it, uint32_t x) { return it->function(x); }

uint64_t run(uint32_t seed) {
  uint32_t local = seed, *owned = calloc(2, sizeof *owned);
  if (!owned) abort();
  uintptr_t hidden = hide(owned);
  uint16_t parts[4];
  split(seed & 1 ? &local : &total, parts);
  *joined(parts) += 5;
  uint64_t hash = bump(3, (uintptr_t)&local, (uintptr_t)&total, (uintptr_t)(owned + 1));
  hash = hash * 31 + local + total + ((uint32_t *)show(hidden))[1] + (show(hidden) == owned);
  free(show(hidden));

  struct shape shape = {LINE, {.line = seed}};
  *(uint32_t *)((uintptr_t)&shape + offsetof(struct shape, line)) ^= 0x500;
  if (shape.kind == LINE) hash = hash * 31 + shape.line;

  struct counter counter = {twice, seed};
  struct stepper plain = {flip};
  uintptr_t member = (uintptr_t)&counter.value;
  hash = hash * 31 + ((struct counter *)(member - offsetof(struct counter, value)))->step(seed);
  uintptr_t whole = (uintptr_t)&counter;
  hash = hash * 31 + call(&plain, seed) + call((struct stepper *)whole, seed);

  signed char small = (signed char)(seed - 9);
  void *number = (void *)(intptr_t)small;
  return hash * 31 + (uintptr_t)number + !number + !show(hide(NULL));
}
