/* A weak function or variable that nothing defines has a null address, as zstd's tracing hooks do. */
#include <stdint.h>
__attribute__((weak)) void trace_hook(uint32_t);
static uint64_t plain(uint32_t seed) {
  if (trace_hook != 0) trace_hook(seed);
  return seed;
}

uint64_t trace_begin(const char *);
#pragma weak trace_begin
extern int verbosity __attribute__((weak));
extern const uint8_t extra_table[] __attribute__((weak));
__attribute__((weak)) uint32_t present(uint32_t x) { return x + 1; }
static void (*const hooks[])(uint32_t) = {trace_hook, 0};

static int is_tracing(void) { return &trace_begin != 0; }
static uint64_t others(uint32_t seed) {
  uint64_t h = trace_begin ? trace_begin("a") : 5;
  const int *level = &verbosity;
  if (is_tracing()) h += trace_begin("b");
  if (hooks[seed & 1]) hooks[seed & 1](seed);
  h += level ? *level : 7;
  h += &verbosity ? verbosity : 11;
  h += extra_table ? extra_table[0] : 13;
  return h + (present ? present(seed) : 0);
}

uint64_t run(uint32_t seed) { return plain(seed) * 31 + others(seed); }
