#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct { uint8_t key[32]; int rounds; } cipher;
typedef struct { uint64_t k[4]; int rounds; } words;
typedef struct { uint8_t *key; } holder;
typedef struct { const uint8_t *label; uint8_t key[32]; } labelled;
void release(void *memory);

static void zero(uint8_t *bytes, size_t size) { while (size--) *bytes++ = 0; }
static const cipher blank;

void by_memset(cipher *c) { memset(c, 0, sizeof *c); }
void by_member(cipher *c) { memset(c->key, 0, 32), c->rounds = -1; }
void by_assignment(cipher *c) { *c = (cipher){ 0 }; }
void by_constant(cipher *c) { *c = blank; }
void by_loop(cipher *c) { for (int i = 0; i < 32; i++) c->key[i] = 0xff; }
void by_helper(cipher *c) { zero(c->key, sizeof c->key); }
void by_bytes(cipher *c) { for (size_t i = 0; i < sizeof *c; i++) ((uint8_t *)c)[i] = 0; }

uint64_t finish(words *w) {
  uint64_t sum = w->k[0] ^ w->k[3];
  w->k[0] = 0;
  w->k[1] = 0;
  w->k[2] = 0;
  w->k[3] = 0;
  return sum;
}

void holder_clear(holder *h, int count) { for (int i = 0; i < count; i++) h->key[i] = 0; }
void holder_free(holder *h) { free(h->key); }

int labelled_finish(labelled *l) {
  int sum = l->label[0] + l->key[5];
  memset(l->key, 0, sizeof l->key);
  return sum;
}

int use_and_release(int fill, unsigned at) {
  uint8_t *key = malloc(64);
  memset(key, fill, 64);
  key[at % 8] = 1;
  int result = key[at / 8 % 64];
  memset(key, 0, 64);
  release(key);
  return result;
}
