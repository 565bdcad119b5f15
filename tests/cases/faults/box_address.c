/* The address of heap memory is the same in every function. */
#include <stdint.h>
#include <stdlib.h>
typedef struct {
  uintptr_t cookie;
} ctx;
static int valid(const ctx *c) { return c->cookie == ((uintptr_t)c ^ 0x55); }
uint64_t run(uint32_t seed) {
  ctx *c = malloc(sizeof *c);
  c->cookie = (uintptr_t)c ^ 0x55;
  int ok = valid(c);
  free(c);
  return ok;
}
