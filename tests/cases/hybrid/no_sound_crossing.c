// Each `…_user` would translate, but cannot call what it does across the boundary.
#include <stddef.h>
#include <stdint.h>

typedef struct { uint32_t (*apply)(uint32_t); } operation;

static uint32_t square(uint32_t x) { return x * x; }

static uint32_t c_call(uint32_t (*function)(uint32_t), uint32_t x) { return function(x); }
static uint32_t callback_user(uint32_t x) { return c_call(square, x); }

static uint32_t c_operate(const operation *it, uint32_t x) { return it->apply(x); }
static uint32_t field_user(uint32_t x) {
  operation it = {square};
  return c_operate(&it, x);
}

static const char *c_name(uint32_t x) { return x & 1 ? "odd" : "even"; }
static uint32_t result_user(uint32_t x) { return (uint32_t)c_name(x)[2]; }

static uint32_t load(uintptr_t address) {
  __asm__ volatile("nop");
  return ++*(uint32_t *)address;
}
static uint32_t address_user(uint32_t x) { return load((uintptr_t)&x + (x & 0)) ? x : 0; }

static uint32_t state_user(const uint8_t *text) {
  static uint32_t total;
  while (*text) total += *text++;
  return total;
}
static uint32_t c_state(void) { return state_user((const uint8_t *)"from C"); }

uint64_t run(uint32_t seed) {
  uint64_t hash = callback_user(seed) + field_user(seed + 1) + result_user(seed) + square(seed);
  hash = hash * 31 + address_user(seed) + c_state();
  return hash * 31 + state_user((const uint8_t *)"from Rust");
}
