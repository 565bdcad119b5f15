#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct holder { long tag; const int *pointer; };
struct words { uintptr_t word; };

static const int *saved;
static uintptr_t word;
static unsigned char bytes[sizeof(int *)];
static struct holder holder;

static int c_peek(void) { return *saved; }
static int c_peek_word(void) { return *(const int *)word; }
static int c_peek_holder(void) { return *holder.pointer; }
static int c_peek_bytes(void) {
  const int *p;
  memcpy(&p, bytes, sizeof p);
  return *p;
}

static void c_assembly(const int *p) {
  const int *copy;
#ifdef __x86_64__
  __asm__("movq %1, %0" : "=r"(copy) : "r"(p));
#else
  __asm__("mov %0, %1" : "=r"(copy) : "r"(p));
#endif
  saved = copy;
}
static void c_statement(const int *p) { saved = ({ const int *q = p; q; }); }
static void c_builtin(const int *p) { __atomic_store_n(&saved, p, __ATOMIC_RELAXED); }
static void c_exchange(const int *p) { (void)__sync_lock_test_and_set(&saved, p); }
static void c_aligned(const int *p) { saved = __builtin_assume_aligned(p, 4); }
static void c_take(int count, ...) {
  va_list list;
  va_start(list, count);
  saved = va_arg(list, const int *);
  va_end(list);
}
static void c_variadic(const int *p) { c_take(1, p); }
static void c_memcpy(const int *p) { memcpy(bytes, &p, sizeof p); }
static void c_bytewise(const int *p) {
  for (size_t i = 0; i < sizeof p; i++) bytes[i] = ((unsigned char *)&p)[i];
}
static void c_integer(const int *p) { word = ~((uintptr_t)p ^ UINTPTR_MAX); }
static void c_in_pieces(const int *p) {
  word = 0;
  for (size_t i = 0; i < sizeof p; i++) word |= ((uintptr_t)p >> 8 * i & 0xff) << 8 * i;
}
static void c_union(const int *p) {
  union { const int *pointer; uintptr_t word; } both = {p};
  word = both.word;
}
static void c_punned(const int *p) {
  struct words it;
  memcpy(&it, &p, sizeof p);
  word = it.word;
}
static void c_struct_copy(const int *p) {
  struct holder first, second;
  first.pointer = p;
  first.tag = 0;
  second = first;
  holder = second;
}
static void c_literal(const int *p) { holder = (struct holder){.pointer = p}; }
static struct holder c_wrap(const int *p) { return (struct holder){0, p}; }
static void c_returned(const int *p) { saved = c_wrap(p).pointer; }
static void c_give(const int *p, const int **out) { *out = p; }
static void c_out(const int *p) { c_give(p, &saved); }
static void c_set(const int *p) { saved = p; }
static void (*const volatile setter)(const int *) = c_set;
static void c_indirect(const int *p) { setter(p); }
static void c_searched(const int *p) { saved = memchr(p, *(const char *)p, sizeof *p); }
static void c_interior(const int *p) { saved = &p[1] - 1; }
static void c_chosen(const int *p) { saved = p ?: saved; }
static void c_later(const int *p) {
  const int *a = 0, *b = 0;
  for (int i = 0; i < 3; i++) saved = a, a = b, b = p;
}
static void c_recursive_with(const int *p, const int *q, int n) {
  if (n) c_recursive_with(q, p, n - 1); else saved = q;
}
static void c_recursive(const int *p) { c_recursive_with(p, 0, 1); }
static void c_cleanup_with(const int **p) { saved = *p; }
static void c_cleanup(const int *p) { __attribute__((cleanup(c_cleanup_with))) const int *q = p; }
static void c_behind_with(const int *const *p) { saved = *p; }
static void c_behind(const int *p) { c_behind_with(&p); }

/* The translated function drops its only pointer, so just C's keeps the memory alive. */
#define KEPT(keep, peek) \
  static void give_##keep(void) { \
    int *p = malloc(2 * sizeof *p); \
    p[0] = 9; \
    keep(p); \
  } \
  static int try_##keep(void) { \
    give_##keep(); \
    return peek() == 9; \
  }

#define SHAPES(X) \
  X(c_assembly, c_peek) X(c_statement, c_peek) X(c_builtin, c_peek) X(c_exchange, c_peek) \
  X(c_aligned, c_peek) X(c_variadic, c_peek) X(c_memcpy, c_peek_bytes) X(c_bytewise, c_peek_bytes) \
  X(c_integer, c_peek_word) X(c_in_pieces, c_peek_word) X(c_union, c_peek_word) \
  X(c_punned, c_peek_word) X(c_struct_copy, c_peek_holder) X(c_literal, c_peek_holder) \
  X(c_returned, c_peek) X(c_out, c_peek) X(c_indirect, c_peek) X(c_searched, c_peek) \
  X(c_interior, c_peek) X(c_chosen, c_peek) X(c_later, c_peek) X(c_recursive, c_peek) \
  X(c_cleanup, c_peek) X(c_behind, c_peek)
SHAPES(KEPT)

int kept(void) {
#define TRY(keep, peek) +try_##keep()
  return SHAPES(TRY);
}

static void c_reallocate(const int *p) { free(realloc((void *)p, 4096)); }
static void c_free_field(const int *p) {
  struct holder it = {0, p};
  free((void *)it.pointer);
}
static void c_free_by_pointer(const int *p) {
  void (*volatile release)(void *) = free;
  release((void *)p);
}
static void c_free_own_or_given(const int *p) {
  int *own = malloc(4);
  free(own);
  memcpy(&own, &p, sizeof p);
  free(own);
}

int freed(void) {
  int sum = 0;
#define FREED(release) { int *p = calloc(2, sizeof *p); sum += ++p[1]; release(p); }
  FREED(c_reallocate) FREED(c_free_field) FREED(c_free_by_pointer) FREED(c_free_own_or_given)
  return sum;
}
