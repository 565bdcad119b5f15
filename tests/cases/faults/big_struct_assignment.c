/* Structs of 4 MB are copied and cleared without passing through the stack. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
static struct {
  uint32_t t[1 << 20];
  int n;
} g, h;
uint64_t run(uint32_t s) {
  g.t[s] = s;
  g.n++;
  h = g;
  memset(&g, 0, sizeof g);
  return h.t[s] + h.n;
}
