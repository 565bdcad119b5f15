/* A variable gets the alignment that it asks for, however that is written. */
#include <stdint.h>

enum { LINE = 512 };
struct page { _Alignas(2048) char bytes[1]; };
extern char inherited[3] __attribute__((aligned(1024)));
char inherited[3];
static _Alignas(LINE) char by_enumerator[3];
static _Alignas(struct page) char by_type[3];
static char by_expression[3] __attribute__((aligned(sizeof(struct page) / 2 + 1024)));
#define OFF(variable, bytes) ((uintptr_t)&variable % (bytes))
#define TWO                                   \
  { _Alignas(1024) char same[3] = {0}; h += OFF(same, 1024); } \
  { _Alignas(16) char same[3] = {0}; h += OFF(same, 16); }

uint64_t run(uint32_t seed) {
  enum { LINE = 4096 };
  typedef struct { _Alignas(256) char c; } block;
  static _Alignas(LINE) char kept[3];
  _Alignas(LINE) char local[3] = {0};
  _Alignas(block) char by_typedef[3] = {0};
  _Alignas(LINE / 2) char *pointer = local;
  _Alignas(LINE / 4) char variable[seed + 1];
  uint64_t h = seed;
  variable[0] = kept[0]++ + inherited[0]++;
  TWO
  return h + OFF(inherited, 1024) + OFF(by_enumerator, 512) + OFF(by_type, 2048) + OFF(by_expression, 2048) +
         OFF(kept, 4096) + OFF(local, 4096) + OFF(by_typedef, 256) + OFF(pointer, 2048) +
         OFF(variable[0], 1024) + variable[0] + *pointer;
}
