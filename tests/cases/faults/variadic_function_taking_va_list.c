/* A variadic function is also handed its caller's argument list, and reads from both. */
#include <stdarg.h>
#include <stdint.h>

static uint64_t both(va_list outer, int count, ...) {
  va_list inner;
  uint64_t sum = 0;
  va_start(inner, count);
  while (count--) sum = sum * 3 + va_arg(outer, uint32_t) * va_arg(inner, uint32_t);
  va_end(inner);
  return sum;
}

static uint64_t weighted(int count, ...) {
  va_list list;
  va_start(list, count);
  uint64_t sum = both(list, count, 2u, 7u);
  va_end(list);
  return sum;
}

static uint64_t plain(uint32_t seed) { return weighted(2, seed, 4u); }

static uint64_t two_lists(va_list *one, va_list other) {
  uint64_t first = va_arg(*one, uint32_t);
  return first * 7 + (uint64_t)va_arg(other, double);
}
static uint64_t innermost(va_list *outer, va_list middle, ...) {
  va_list own;
  va_start(own, middle);
  uint64_t h = two_lists(outer, middle);
  h = h * 5 + *va_arg(own, const char *);
  va_end(own);
  return h;
}
static uint64_t middle(va_list *outer, ...) {
  va_list own, again;
  va_start(own, outer);
  va_copy(again, own);
  uint64_t h = innermost(outer, again, "x");
  h = h * 3 + (uint64_t)va_arg(own, double);
  va_end(again);
  va_end(own);
  return h;
}
static uint64_t outermost(int unused, ...) {
  va_list list;
  va_start(list, unused);
  uint64_t h = middle(&list, 2.5);
  h = h * 11 + va_arg(list, uint64_t);
  va_end(list);
  return h;
}

uint64_t run(uint32_t seed) { return plain(seed) * 31 + outermost(0, seed, (uint64_t)1 << 40); }
