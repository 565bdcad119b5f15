#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void swab(const void *from, void *to, long count);

static void c_memset(const uint8_t *p) { memset((void *)p, 42, 1); }
static void c_integer(const uint8_t *p) { ++*(uint8_t *)(uintptr_t)p; }
static void c_union(const uint8_t *p) {
  union { const uint8_t *fixed; uint8_t *loose; } it = {p};
  ++*it.loose;
}
static void c_found(const uint8_t *p) { ++*(uint8_t *)memchr(p, 41, 1); }
static void c_end(const uint8_t *p) {
  char *end;
  strtol((const char *)p, &end, 10);
  ++*end;
}
static void c_atomic(const uint8_t *p) { __atomic_fetch_add((uint8_t *)p, 1, __ATOMIC_RELAXED); }
static void c_assembly(const uint8_t *p) {
#ifdef __x86_64__
  __asm__ volatile("incb (%0)" : : "r"(p) : "memory");
#else
  __asm__ volatile("strb %w1, [%0]" : : "r"(p), "r"(42) : "memory");
#endif
}
static void c_scanned(const uint8_t *p) { sscanf("42", "%hhu", (uint8_t *)p); }
static void c_unlisted(const uint8_t *p) { swab("\0*", (void *)p, 2); }
static void c_step(uint8_t *p) { ++*p; }
static void c_callee(const uint8_t *p) { c_step((uint8_t *)p); }
static void c_indirect(const uint8_t *p) {
  void (*volatile step)(uint8_t *) = c_step;
  step((uint8_t *)p);
}

static uint8_t never_assigned[2] = {41};

int written(void) {
  int count = 0;
#define TRY(write) { uint8_t b[2] = {41}; write(b); count += b[0] == 42; }
  TRY(c_memset) TRY(c_integer) TRY(c_union) TRY(c_found) TRY(c_end) TRY(c_atomic) TRY(c_assembly)
  TRY(c_scanned) TRY(c_unlisted) TRY(c_callee) TRY(c_indirect)
  c_callee(never_assigned);
  return count + (never_assigned[0] == 42);
}

/* These may write, as far as reading them shows, but never do so to a constant. */
static int c_perhaps(const uint8_t *p, int writes) { return writes ? ++*(uint8_t *)p : *p; }
static int c_hidden(const uint8_t *p) { return __atomic_load_n(p, __ATOMIC_RELAXED); }
static const uint8_t TABLE[2] = {1, 2}, OTHER[2] = {3, 4};

int constants(void) {
  const uint8_t local[1] = {5};
  return c_perhaps(TABLE, 0) + c_perhaps(TABLE + 1, 0) + c_hidden(OTHER) + c_perhaps(local, 0) +
         c_perhaps((const uint8_t *)"\6", 0) + c_hidden((const uint8_t *)"\7");
}

struct job { const uint8_t *in; uint8_t *out; };
static void c_job(const struct job *job) { job->out[0] = job->in[0] + 1; }
static void c_job_by_value(struct job job) { job.out[1] = job.in[0] + 2; }
static void c_list(uint8_t *const *list) { list[0][0] = 3; }

void through_field(uint8_t *out, const uint8_t *in) {
  struct job job = {in, out};
  c_job(&job);
  c_job_by_value(job);
}

void through_list(uint8_t *out) {
  uint8_t *list[1] = {out};
  c_list(list);
}

static int c_sum(const uint8_t *p) {
  uint8_t copy[2];
  memcpy(copy, p, 2);
  return copy[0] + p[1];
}

int only_read(const uint8_t *p) { return c_sum(p); }
