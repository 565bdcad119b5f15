#include <assert.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Lengths that the C's body or its declaration shows. */

static void c_wipe(unsigned char *p) {
  for (int i = 0; i < 32; i++) p[i] = 0;
}
void reset(unsigned char key[32]) { c_wipe(key); }
void reset_second(unsigned char *keys) { c_wipe(keys + 32); }

static void c_xor(uint8_t *out, const uint8_t *in, size_t n) {
  if (n == 0) return;
  for (unsigned i = 0; i < n; i++) out[i] ^= in[i];
}
void xor_into(uint8_t *out, const uint8_t *in, size_t n) { c_xor(out, in, n); }

static int c_pairs(const int16_t *p, int n) {
  int sum = 0;
  for (int i = 0; i < n; i++) sum += p[2 * i] - p[2 * i + 1];
  return sum;
}
int pairs(const int16_t *p, int n) { return c_pairs(p, n); }

static uint32_t c_word(const uint8_t *p) { return p[0] | p[1] << 8 | p[2] << 16 | (uint32_t)p[3] << 24; }
static uint32_t c_words(const uint8_t *p, size_t n) {
  uint32_t sum = 0;
  while (n-- > 0) {
    sum += c_word(p);
    p += 4;
  }
  return sum;
}
uint32_t words(const uint8_t *p, size_t n) { return c_words(p, n); }

static void c_reverse(uint8_t *out, const uint8_t *in) {
  for (int i = 0; i < 8; i++) out[7 - i] = in[i];
}
void reverse(uint8_t *out, const uint8_t *in) { c_reverse(out, in); }

static void c_fill(void *p, int n) { memset(p, 1, n); }
int fill_own(int n) {
  uint8_t own[8] = {0};
  c_fill(own, n);
  return own[7];
}

static size_t c_length(const char *s) { return strlen(s); }
size_t length(const char *s) { return c_length(s); }

static int c_printed(const char *s) { return snprintf(NULL, 0, "[%s]", s); }
int printed(const char *s) { return c_printed(s); }

static int c_total(const int *p, size_t n) {
  int sum = 0;
  for (const int *end = p + n; p < end; p++) sum += *p;
  return sum;
}
int total(const int *p, size_t n) { return c_total(p, n); }

static int c_spaces(const char *s) {
  int count = 0;
  for (; *s; s++) count += *s == ' ';
  return count;
}
int spaces(const char *s) { return c_spaces(s); }

static int c_find(const uint8_t block[16], int wanted) {
  for (int i = 0; i < 16; i++)
    if (block[i] == wanted) return i;
  return -1;
}
int find(const uint8_t *block, int wanted) { return c_find(block, wanted); }

static int c_first(const int *p) { return p[0] + p[1]; }
static int is_given(const int *p) { return p != NULL; }
int first_two(const int *p) { return is_given(p) + c_first(p); }

static int c_stated(const uint8_t *p, size_t n) {
  int sum = 0;
  for (size_t i = 0; i < n && p[i]; i++) sum += p[i];
  return sum;
}
int stated(const uint8_t *p, size_t n) { return c_stated(p, n); }

int only_header(const uint8_t *p, size_t n) { return p[0] + p[3] + (int)n; }

/* Numbers that the C limits for itself. */

struct ring { unsigned at; uint8_t data[32]; };
void only_push(struct ring *r, uint8_t c) {
  if (r->at >= 32) r->at = 0;
  r->data[r->at++] = c;
}

static const uint8_t TABLE[256] = {1, 2, 3};
static int c_is_valid(int i) { return i >= 0 && i < 256; }
int only_guarded(int i) { return i < 0 || i > 255 ? -1 : TABLE[i]; }
int only_by_helper(int i) { return c_is_valid(i) ? TABLE[i] : -1; }
int only_asserted(unsigned i) { assert(i < 256); return TABLE[i]; }
int only_reduced(uint32_t i) { return TABLE[i % 256] + TABLE[i & 7] + TABLE[i >> 24] + TABLE[(uint8_t)i]; }
int only_clamped(size_t n) {
  uint8_t copy[16] = {0};
  memcpy(copy, TABLE, n < sizeof copy ? n : sizeof copy);
  return copy[2];
}
int only_allocated(size_t n) {
  uint8_t *p = calloc(n, 1);
  if (!p) return -1;
  int sum = 0;
  for (size_t i = 0; i < n; i++) sum += ++p[n - 1 - i];
  free(p);
  return sum;
}
static int c_at(int i) { return TABLE[i]; }
int limited_in_rust(int i) {
  switch (i) {
  case 1: case 2: return c_at(i);
  default: return c_at(i & 1);
  }
}
int only_window(const uint8_t *p, size_t n, size_t at) { return at < n ? p[at] : -1; }
int only_last(const uint8_t *p, size_t n) { return n ? p[n - 1] : -1; }
int only_fitting(uint8_t *out, size_t room, const uint8_t *in, size_t n) {
  if (n > room) return -1;
  memcpy(out, in, n);
  return 0;
}
int only_short(const uint8_t *p, int n) {
  uint8_t copy[16] = {0};
  if (n > 16) return -1;
  memcpy(copy, p, n);
  return copy[0];
}

/* Any order of calls will do. */

static int *state;
void only_open(void) { if (!state) state = calloc(1, sizeof *state); }
int only_use(void) { return state ? ++*state : -1; }
void only_close(void) { free(state); state = NULL; }
static int stack[2], top;
int only_append(int value) { return top == 2 ? -1 : (stack[top++] = value); }

/* The manifest vouches for these. */

int only_vouched(int i) { return TABLE[i]; }
int only_vouched_buffer(const uint8_t *p, int i) { return p[i]; }
static int c_vouched(const uint8_t *p, int i) { return p[i] + TABLE[i]; }
int reaches_vouched(const uint8_t *p, int i) { return c_vouched(p, i & 1 ? i : 0); }
