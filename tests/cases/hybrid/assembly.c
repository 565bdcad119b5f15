// Inline assembly and vector intrinsics stay C, and what they call does not.
#include <stdint.h>

#if defined __x86_64__
#include <emmintrin.h>
typedef __m128i vector;
#define INCREMENT(x) __asm__("addl $1, %0" : "+r"(x))
#define LOAD(p) _mm_load_si128((const vector *)(p))
#define STORE(p, v) _mm_store_si128((vector *)(p), v)
#define ADD _mm_add_epi32
#else
#include <arm_neon.h>
typedef uint32x4_t vector;
#define INCREMENT(x) __asm__("add %w0, %w0, #1" : "+r"(x))
#define LOAD vld1q_u32
#define STORE vst1q_u32
#define ADD vaddq_u32
#endif

static uint32_t steps;

static uint32_t scramble(uint32_t x) { return (x ^ x >> 7) * 0x9e3779b1u + steps++; }

static uint32_t increment(uint32_t x) {
  INCREMENT(x);
  steps += 2;
  return scramble(x);
}

static vector twice(vector v) { return ADD(v, v); }

static void accumulate(uint32_t *sum, const uint32_t *words) {
  STORE(sum, ADD(twice(LOAD(sum)), LOAD(words)));
}

uint64_t run(uint32_t seed) {
  _Alignas(16) uint32_t words[8];
  for (uint32_t i = 0; i < 8; i++) words[i] = i & 1 ? increment(seed + i) : scramble(seed);
  accumulate(words, words + 4);
  accumulate(words, words);
  return (uint64_t)words[0] << 32 ^ words[3] ^ steps;
}
