/* A macro takes a shortcut for string literals, for which __builtin_constant_p is true in GCC and clang. */
#include <stdint.h>

struct name {
  const char *text;
  int needs_copy;
};
#define NAME(s) ((struct name){(s), !__builtin_constant_p(s)})

static uint64_t plain(uint32_t seed) {
  struct name n = NAME("width");
  return n.text[seed % 5] * 2 + n.needs_copy;
}

#define KNOWN(x) __builtin_constant_p(x)
static const int in_initialiser = KNOWN("text") ? 5 : 6;
static uint64_t others(uint32_t seed) {
  const char *text = seed & 1 ? "a" : "b";
  int calls = 0;
  uint64_t bits = KNOWN(L"wide") | KNOWN((const void *)"cast") << 1 | KNOWN(("parenthesised")) << 2 |
                  KNOWN(sizeof seed * 2) << 3 | KNOWN(1.5L) << 4 | KNOWN((char *)0) << 5 |
                  KNOWN(text) << 6 | KNOWN(seed) << 7 | KNOWN(calls++) << 8;
  return bits * 100 + calls * 10 + in_initialiser;
}

uint64_t run(uint32_t seed) { return plain(seed) * 31 + others(seed); }
