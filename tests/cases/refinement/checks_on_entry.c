/* Short buffers are fine for a call that leaves before it reaches their end. Large unrolled rounds. */
#include <stdint.h>

static uint32_t leaves_early(const uint8_t *in, int length) {
  uint32_t sum = in[0];
  if (length < 4) return sum;
  return sum + in[1] + in[2] + in[3];
}

static uint32_t breaks_early(const uint8_t *in) {
  uint32_t sum = 0;
  for (int i = 0; i < 8; i++) {
    sum += in[i] + in[0] + in[1];
    if (in[i] == 0) break;
  }
  return sum;
}

static uint32_t short_circuits(const uint8_t *in) { return in[0] && in[1] && in[2] && in[3] && in[4]; }

static uint32_t perhaps(const uint8_t *in, int all) { return in[0] + (all ? in[1] + in[2] + in[3] + in[4] : 0); }

static uint32_t no_rounds(const uint8_t *in, int count) {
  uint32_t sum = 0;
  for (int i = 0; i < count; i++) sum += in[2] + in[3] + in[4] + in[5];
  return sum;
}

static uint32_t word(const uint8_t *in) { return in[0] | in[1] << 8 | in[2] << 16 | (uint32_t)in[3] << 24; }

static uint32_t exactly(const uint8_t *in) { return word(in) ^ word(in + 2) ^ word(in + 4); }

/* The last round reaches furthest. */
static uint32_t transposed(const uint8_t *in) {
  uint32_t sum = 0;
  for (int i = 1; i < 1; i++) sum += in[100];
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < 4; j++) sum = sum * 3 + in[2 * j + i];
  return sum;
}

#define ROUND(x) { x } i += 1;
#define FOUR(x) do { uint32_t i = 0; ROUND(x) ROUND(x) ROUND(x) ROUND(x) } while (0)
#define MIX(a, b, c) s[a] += (s[b] ^ s[c] >> 3) + in[i] + (s[c] << 5 ^ s[b] >> 7); s[b] ^= s[a] * 9 + in[i + 4];

static uint32_t rounds(const uint8_t *in) {
  uint32_t s[3] = {1, 2, 3}, last = 0;
  FOUR(s[0] ^= last; MIX(0, 1, 2) MIX(1, 2, 0) MIX(2, 0, 1) MIX(0, 2, 1) MIX(1, 0, 2) last = s[1];);
  return s[0] ^ s[2];
}

uint64_t run(uint32_t seed) {
  uint8_t two[2] = {(uint8_t)(seed + 1), 0}, eight[8];
  for (int i = 0; i < 8; i++) eight[i] = (uint8_t)(seed * 5 + (uint32_t)i);
  uint64_t digest = leaves_early(two, 2) + leaves_early(eight, 8) + breaks_early(two) + short_circuits(two);
  digest += transposed(eight) + perhaps(two, seed > 100) + no_rounds(two, (int)(seed / 100));
  return (digest * 31 + exactly(eight)) * 31 + rounds(eight);
}
