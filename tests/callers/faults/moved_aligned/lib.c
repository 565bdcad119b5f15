#include <stdint.h>
#include <stdlib.h>
#include <string.h>
typedef struct {
  uint8_t raw[80];
} ctx;
static uint8_t *state(ctx *c) { return c->raw + (-(uintptr_t)c->raw & 15); }
void a_init(ctx *c) {
  memset(c, 0, sizeof *c);
  state(c)[0] = 7;
}
int a_get(ctx *c) { return state(c)[0]; }

typedef struct {
  uintptr_t cookie;
  int value;
} sealed;
void seal(sealed *s, int value) { *s = (sealed){ (uintptr_t)s ^ 0x55, value }; }
int unseal(const sealed *s) { return s->cookie == ((uintptr_t)s ^ 0x55) ? s->value : -1; }
