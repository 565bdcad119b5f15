#include <stdint.h>
#include <stdlib.h>

typedef struct { uint64_t *sk_exp; } aes128ctx;
void randombytes(uint8_t *output, size_t n);
void aes128_ecb_keyexp(aes128ctx *r, const uint8_t *key);

uint64_t kem_keypair(void) {
  uint8_t seed[16];
  aes128ctx aes;
  randombytes(seed, sizeof seed);
  aes128_ecb_keyexp(&aes, seed);
  uint64_t last = aes.sk_exp[15];
  free(aes.sk_exp);
  return last;
}
