/* A global can start as an address in an integer or a union, and as a number in a pointer. */
#include <stdint.h>

static uint32_t cells[4] = {1, 2, 3, 4};
static _Alignas(64) const uint8_t aligned[3] = {5, 6, 7};

static const uintptr_t words[] = {(uintptr_t)cells, (uintptr_t)&cells[3] - 4, 8 + (uintptr_t)cells + 4};
static const long long signed_word = (intptr_t)aligned;
static uint32_t *const marks[] = {(uint32_t *)-1, (uint32_t *)((uintptr_t)cells + 4), (uint32_t *)8 + 2};
static struct { uint8_t kind; uintptr_t text; } named = {1, (uintptr_t)"name" + 1};
static union { uintptr_t bits; uint32_t *cell; } either[] = {{(uintptr_t)&cells[1]}, {.cell = (uint32_t *)24}};
static const union { uintptr_t bits; double real; } numeric = {(uintptr_t)&cells[2]};

uint64_t run(uint32_t seed) {
  uint64_t hash = *(uint32_t *)words[seed % 3] += seed;
  hash = hash * 31 + (words[seed % 3] > 255) + (words[1] - words[0]);
  hash = hash * 31 + ((const uint8_t *)(intptr_t)signed_word)[seed % 3] + (uint64_t)(signed_word & 63);
  hash = hash * 31 + (seed % 3 == 1 ? *marks[seed % 3] : (uintptr_t)marks[seed % 3]);
  hash = hash * 31 + (uint8_t)((const char *)named.text)[seed % 3] + named.kind++;
  hash = hash * 31 + *either[0].cell + either[1].bits++;
  return hash * 31 + ++*(uint32_t *)numeric.bits + cells[seed % 4];
}
