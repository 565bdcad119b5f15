#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The length of a slice. */

static int c_until(const uint8_t *p, size_t n) {
  for (size_t i = 0; i < n; i++)
    if (p[i] == 7) return (int)i;
  return -1;
}
int until(const uint8_t *p, size_t n) { return c_until(p, n); }
static int c_perhaps(const uint8_t *p, int far) { return far ? p[100] : p[0]; }
int perhaps(const uint8_t *p, int far) { return c_perhaps(p, far); }
static int c_by_case(const uint8_t *p, size_t n, int kind) {
  switch (kind) {
  case 0:
    if (n == 0) return 0;
  case 1:
    return p[1];
  }
  return 0;
}
int by_case(const uint8_t *p, size_t n, int kind) { return c_by_case(p, n, kind); }
static int c_before(const uint8_t *p) { return p[-1]; }
int before(const uint8_t *p) { return c_before(p + 1); }
static uint32_t c_aligned(const void *p) { return *(const uint32_t *)p; }
uint32_t aligned(const uint8_t *p) { return c_aligned(p); }
static int c_beyond(const uint8_t p[2], int far) { return far ? p[2] : p[0]; }
int beyond_declared(const uint8_t *p, int far) { return c_beyond(p, far); }
static int via(const uint8_t *p) { return c_perhaps(p, p[0]); }
static int (*const volatile method)(const uint8_t *) = via;
int by_pointer(const uint8_t *p) { return method(p); }
static int c_print(const char *format) { return snprintf(NULL, 0, format); }
int formatted(const char *format) { return c_print(format); }

/* A number. */

static const uint8_t TABLE[16] = {1, 2, 3};
int only_index(int i) { return TABLE[i]; }
int only_byte(uint8_t i) { return TABLE[i]; }
int only_half_guarded(int i) { return i < 16 ? TABLE[i] : 0; }
int only_signed_remainder(int i) { return TABLE[i % 16]; }
int only_loop(unsigned n) {
  int sum = 0;
  for (unsigned i = 0; i < n; i++) sum += TABLE[i];
  return sum;
}
int only_walk(unsigned n) {
  int sum = 0;
  for (const uint8_t *p = TABLE; n--;) sum += *p++;
  return sum;
}
int only_break(int n) {
  int sum = 0;
  for (int i = 0;; i = i + 1) {
    if (i >= n) break;
    sum += TABLE[i];
  }
  return sum;
}
int only_too_small(size_t n) {
  uint8_t *p = malloc(n);
  if (!p) return -1;
  int found = *(uint8_t *)memcpy(p, TABLE, 4);
  free(p);
  return found;
}
int only_address(uintptr_t address) { return *(const uint8_t *)address; }
int only_late_check(unsigned i) {
  int found = TABLE[i];
  return i < 16 ? found : 0;
}
int only_jump(unsigned i) {
  if (i >= 16) goto anyway;
  i = 0;
anyway:
  return TABLE[i];
}
static int c_at(size_t i) { return TABLE[i]; }
int passed_on(uint32_t i) { return c_at(i + 1); }
static int c_here(const uint8_t *p, int wanted) { return wanted ? p[1] : 0; }
int moved(uint32_t i) { return c_here(TABLE + i, 1); }
static int c_at_address(const unsigned *i) { return TABLE[*i]; }
int by_address(unsigned i) { return c_at_address(&i); }
struct request { int kind; unsigned index; };
static int c_serve(const struct request *it) { return TABLE[it->index]; }
int in_a_field(unsigned i) {
  struct request it = {0, i};
  return c_serve(&it);
}
int only_by_value(struct request it) { return TABLE[it.index]; }
static unsigned selected;
void select_entry(unsigned i) { selected = i; }
int only_selected(void) { return TABLE[selected]; }
int only_in_an_array(unsigned i) {
  unsigned both[2] = {0, i};
  return TABLE[both[1]];
}
static uint8_t wanted[2];
void want(const uint8_t *p) { for (int i = 0; i < 2; i++) wanted[i] = p[i]; }
int only_wanted(void) { return TABLE[wanted[0]]; }
int only_on_the_heap(uint8_t i) {
  uint8_t *p = calloc(16, 1);
  int found = p[i];
  free(p);
  return found;
}
int only_on_the_stack(size_t n) {
  volatile uint8_t room[n + 1];
  return room[0] = 1;
}
unsigned choose(void);
int only_supplied(void) { return TABLE[choose()]; }
int sum_in_rust(const uint8_t *p, size_t n) { return n ? p[n - 1] : 0; }
int only_lending(size_t n) { return sum_in_rust(TABLE, n); }

/* A stated length is not enough. */

int only_element(const int *p, size_t n, size_t i) { return i == n ? 0 : p[i]; }
int only_offset(const uint8_t *p, size_t n, size_t from) {
  int sum = 0;
  for (size_t i = 0; i < n; i++) sum += p[from + i];
  return sum;
}
int only_last(const uint8_t *p, size_t n) { return p[n - 1]; }
int only_copy(const uint8_t *p, size_t n) {
  uint8_t copy[16] = {0};
  memcpy(copy, p, n);
  return copy[0];
}
void only_other_length(uint8_t *out, size_t room, const uint8_t *in, size_t n) {
  if (room) memcpy(out, in, n);
}
int only_prefixed(const uint8_t *p, size_t n) { return n ? p[p[0]] : 0; }
int only_scan(const uint8_t *p, size_t n) {
  size_t i = 0;
  while (p[i] != 7) i++;
  return i < n;
}
int only_once(const uint8_t *p, size_t n) {
  int sum = 0;
  do sum += *p++; while (--n);
  return sum;
}
int only_forged(const void *p, size_t n) { return n < sizeof p ? 0 : **(const uint8_t *const *)p; }
int only_compare(const char *p, size_t n) { return n ? strcmp(p, "a") : 1; }

/* The order of calls. */

static int *state;
void only_open(void) { state = calloc(1, sizeof *state); }
int only_use(void) { return *state; }
void only_close(void) { free(state); }
static int stack[4], top;
void only_push(int value) { stack[top++] = value; }
static struct { int used, items[4]; } queue;
void only_append(int value) { queue.items[queue.used++] = value; }

/* Threads, where a lock would never be given up. */

static volatile int is_ready;
static int waits;
void only_signal(void) { is_ready = 1; }
int only_wait(void) {
  while (!is_ready) {}
  return ++waits;
}
