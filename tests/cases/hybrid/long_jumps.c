// No jump may pass through Rust, so C keeps all that lies between `setjmp` and `longjmp`.
#include <setjmp.h>
#include <stdint.h>

static jmp_buf escape;

static uint32_t digit_sum(uint32_t x) { return x ? x % 10 + digit_sum(x / 10) : 0; }

static void fail(int code) { longjmp(escape, code); }

static uint32_t parse(uint32_t x) {
  if (digit_sum(x) % 3 == 0) fail(1 + (int)(x & 1));
  return x * 2;
}

static uint32_t attempt(uint32_t x) {
  switch (setjmp(escape)) {
  case 0: return parse(x);
  case 1: return 1000;
  default: return 2000;
  }
}

uint64_t run(uint32_t seed) { return attempt(seed) * 100000ull + attempt(digit_sum(seed) + 5); }
