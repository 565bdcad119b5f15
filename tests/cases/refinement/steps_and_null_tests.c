/* Steps that can wait for their use and steps that cannot, conditions with steps in them, and null
   tests that do or do not protect what follows. */
#include <stdint.h>
#include <stdlib.h>

struct reader { uint8_t *bytes; unsigned at; int counts[4]; };
struct holder { struct reader *reader; int *extra; };

static unsigned position(struct reader *r, unsigned old) { return r->at * 16 + old; }

static uint64_t steps(struct reader *r, const uint8_t *bytes, int *p, int *same) {
  uint64_t sum = bytes[(*p)++];
  int seen = (*p)++;
  sum = sum * 31 + (uint64_t)(*same + seen);
  sum = sum * 31 + position(r, r->at++);
  r->bytes[r->at++] = bytes[(*p)--];
  int k = bytes[0] & 3;
  k = r->counts[k]++ & 3;
  r->bytes[r->counts[k]++ & 15] = (uint8_t)k;
  return sum + r->at;
}

static int matching(const uint8_t *a, const uint8_t *b, int limit) {
  int i = 0, j = 0, skipped = 0;
  do {
    if (a[i] == 0 || (skipped++, a[i] & 1) || ++j > 9) continue;
    skipped += 16;
  } while (a[++i] != b[j] && a[++i] > 9 && --limit > 0);
  return i * 1024 + j * 64 + skipped + limit;
}

static int forget(struct holder *h, int really) {
  if (really) free(h->extra), h->extra = NULL;
  return 0;
}

static int forgotten(struct holder *h, int really) {
  if (h->extra == NULL || forget(h, really)) return -1;
  if (!really) return *h->extra;
  return -2;
}

static int guarded(struct holder *h, const int *more, int n) {
  if (!h || !h->reader || h->reader->at > 12 || more == NULL || n < 0) return -1;
  for (int i = 0; i < n; i++) h->reader->at += (unsigned)more[i] & 1;
  return (int)h->reader->at;
}

/* Nothing follows the pointer in a loop that does not run. */
static int summed(const struct holder *h, int n) {
  int sum = 0;
  for (int i = 0; i < n; i++) sum += h->extra[i];
  return sum;
}

uint64_t run(uint32_t seed) {
  uint8_t bytes[32], other[32];
  for (unsigned i = 0; i < 32; i++) bytes[i] = (uint8_t)((seed + i) * 37 % 101), other[i] = (uint8_t)(i * seed);
  struct holder h = {calloc(1, sizeof(struct reader)), seed & 1 ? calloc(2, sizeof(int)) : NULL};
  if (!h.reader) abort();
  h.reader->bytes = calloc(16, 1);
  if (!h.reader->bytes) abort();
  if (h.extra) h.extra[0] = (int)seed;
  int p = seed % 8, q = 3, more[2] = {(int)seed, 1};
  uint64_t digest = steps(h.reader, bytes, &p, &p);
  digest = digest * 31 + steps(h.reader, bytes, &p, &q);
  digest = digest * 31 + (uint64_t)matching(bytes, other, 1 + seed % 9);
  digest = digest * 31 + (uint64_t)summed(&h, h.extra ? 2 : 0);
  digest = digest * 31 + (uint64_t)guarded(seed % 5 ? &h : NULL, seed % 3 ? more : NULL, (int)(seed % 4) - 1);
  digest = digest * 31 + (uint64_t)forgotten(&h, seed & 2);
  for (int i = 0; i < 16; i++) digest = digest * 31 + h.reader->bytes[i] + (unsigned)h.reader->counts[i & 3];
  free(h.extra), free(h.reader->bytes), free(h.reader);
  return digest + (uint64_t)p;
}
