/* A public struct of numbers hides a private one with a pointer, and is copied by value. */
#include <stdint.h>

struct context { uint64_t opaque[2]; };
struct state { const uint8_t *bytes; uint32_t at; };

static void start(struct context *context, const uint8_t *bytes) {
  struct state *state = (struct state *)context;
  state->bytes = bytes;
  state->at = 1;
}

static uint8_t peek(struct context *context) {
  struct state *state = (struct state *)context;
  return state->bytes[state->at];
}

uint64_t run(uint32_t seed) {
  uint8_t bytes[2] = {1, (uint8_t)seed};
  struct context original = {0}, copy;
  start(&original, bytes);
  copy = original;
  return peek(&copy);
}
