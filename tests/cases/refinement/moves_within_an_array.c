/* Loops that move elements within one array, at every overlap and length and up to its ends, and
   loops that only look like them. */
#include <stddef.h>
#include <stdint.h>

#define SIZE 48

struct window { uint8_t bytes[SIZE]; size_t at; int floor; };

static size_t repeat(uint8_t *base, uint8_t *out, unsigned distance, unsigned len) {
  const uint8_t *from = out - distance;
  do {
    *out++ = *from++;
    *out++ = *from++;
    *out++ = *from++;
    len -= 3;
  } while (len > 2);
  if (len) {
    *out++ = *from++;
    if (len > 1) *out++ = *from++;
  }
  return (size_t)(out - base) * 64 + (size_t)(from - base) * 4 + len;
}

/* Its remainder is one short, and does not step `from` at the end. */
static size_t short_ladder(uint8_t *a, size_t to, size_t from, int n) {
  while (n > 3) {
    a[to] = a[from], a[to + 1] = a[from + 1], a[to + 2] = a[from + 2], a[to + 3] = a[from + 3];
    to += 4, from += 4, n -= 4;
  }
  if (n > 0) {
    a[to++] = a[from++];
    if (n > 1) a[to++] = a[from];
  }
  return to * 64 + from + (size_t)n;
}

static size_t uneven_ladder(uint8_t *a, size_t to, size_t from, int n) {
  while (n >= 3) {
    a[to++] = a[from++], a[to++] = a[from++], a[to++] = a[from++];
    n -= 3;
  }
  if (n > 0) {
    a[to++] = a[from++];
    if (n > 1) a[to] = a[from++];
  }
  return to * 64 + from + (size_t)n;
}

static unsigned to_front(struct window *w, int start, unsigned n) {
  while (n > 3) {
    int z = start + n;
    w->bytes[z] = w->bytes[z - 1], w->bytes[z - 1] = w->bytes[z - 2];
    w->bytes[z - 2] = w->bytes[z - 3], w->bytes[z - 3] = w->bytes[z - 4];
    n -= 4;
  }
  while (n > 0) {
    w->bytes[start + n] = w->bytes[start + n - 1];
    n--;
  }
  return n;
}

static int down_to_floor(struct window *w, int at, int gap) {
  while (at > w->floor) {
    w->bytes[at] = w->bytes[at + gap];
    at--;
  }
  return at;
}

static void in_fields(struct window *w, size_t distance, uint8_t len) {
  while (len--) {
    w->bytes[w->at] = w->bytes[w->at - distance];
    w->at++;
  }
}

static void words(uint32_t *a, int low, int high, int gap) {
  for (int i = high; i > low; i--) a[i] = a[i - 1];
  for (int i = low; i < high; i++) a[i + gap] = a[i];
}

/* The bound is among what it moves, and the second loop skips elements. */
static int unlike(uint8_t *a, int at) {
  while (at > a[3] % 8) {
    a[at] = a[at - 1];
    at--;
  }
  for (int i = 0; i < at; i++) a[2 * i] = a[i];
  return at;
}

static size_t lower_all(uint16_t *table, unsigned n, unsigned by) {
  uint16_t *p = table + n;
  do {
    unsigned m = *--p;
    *p = (uint16_t)(m >= by ? m - by : 0);
  } while (--n);
  return (size_t)(p - table) + n;
}

static uint64_t sum_down(const uint16_t *table, size_t at, int n) {
  uint64_t sum = 0;
  while (n > 0) {
    sum = sum * 3 + table[at];
    n--;
    at--;
  }
  return sum + at + (uint64_t)n;
}

uint64_t run(uint32_t seed) {
  uint64_t digest = 0;
  struct window w;
  uint32_t a[SIZE];
  uint16_t table[SIZE];
  int gap = (int)(seed % 20), end = SIZE - (int)(seed / 20) * 6;
  for (int n = 0; n + gap <= end && n < 27; n++) {
    size_t to = (size_t)(end - n), from = to - (size_t)gap;
    for (int kind = 0; kind < 11; kind++) {
      for (int i = 0; i < SIZE; i++) table[i] = (uint16_t)(a[i] = w.bytes[i] = (uint8_t)(i * 5 + seed));
      w.at = to, w.floor = (int)from - 1;
      uint64_t left = 0;
      if (kind == 0 && n >= 3) left = repeat(w.bytes, w.bytes + to, (unsigned)gap, (unsigned)n);
      if (kind == 1) left = short_ladder(w.bytes, to, from, n - 1);
      if (kind == 2) left = uneven_ladder(w.bytes, from, to, n - 1) + uneven_ladder(w.bytes, to, from, n);
      if (kind == 3 && from > 0) left = to_front(&w, (int)from - 1, (unsigned)n);
      if (kind == 4) left = (uint64_t)down_to_floor(&w, (int)from + n - 1, gap);
      if (kind == 5) w.floor += gap, left = (uint64_t)down_to_floor(&w, end - 1, -gap);
      if (kind == 6) in_fields(&w, (size_t)gap, (uint8_t)n);
      if (kind == 7) words(a, (int)from, (int)from + n - 1, gap);
      if (kind == 8) left = (uint64_t)unlike(w.bytes, n);
      if (kind == 9 && n > 0) left = lower_all(table + to, (unsigned)n, seed * 2);
      if (kind == 10) left = sum_down(table, (size_t)n, n - gap + 1);
      for (int i = 0; i < SIZE; i++) digest = digest * 31 + w.bytes[i] + a[i] * 3 + table[i] * 7u;
      digest += left + w.at;
    }
  }
  return digest;
}
