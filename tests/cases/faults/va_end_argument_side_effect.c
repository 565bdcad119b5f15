/* The operand of va_end has a side effect: it pops the list off a small stack. */
#include <stdarg.h>
#include <stdint.h>

static uint64_t total(int count, ...) {
  va_list lists[2];
  int open = 0;
  uint64_t sum = 0;
  va_start(lists[open], count);
  open++;
  while (count--) sum += va_arg(lists[0], uint32_t);
  va_end(lists[--open]);
  return sum * 10 + open;
}

static uint64_t plain(uint32_t seed) { return total(2, seed, 5u); }

static va_list *noted(va_list *list, int *count) {
  ++*count;
  return list;
}
static uint64_t others(int count, ...) {
  va_list lists[3];
  int open = 0, calls = 0;
  va_start(lists[open++], count);
  va_copy(lists[open++], *noted(&lists[0], &calls));
  uint64_t first = va_arg(*noted(&lists[1], &calls), uint32_t);
  va_end(*noted(&lists[--open], &calls));
  va_end(lists[--open]);
  return first * 100 + calls * 10 + open;
}

uint64_t run(uint32_t seed) { return plain(seed) * 31 + others(1, seed); }
