#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct state { struct stream *stream; uint32_t sum; };
typedef struct stream {
  const uint8_t *next_in;
  const uint16_t *next_wide;
  uint8_t key[32];
  struct state *state;
} stream;

void stream_start(stream *s) {
  s->state = calloc(1, sizeof *s->state);
  s->state->stream = s;
}

uint32_t stream_step(stream *s, int count) {
  while (count--) s->state->sum += *s->next_in++ + *s->next_wide++ + s->key[count];
  return s->state->sum + (memcmp(s->next_in - 32, s->key, 32) == 0);
}

void stream_end(stream *s) {
  free(s->state);
  s->state = NULL;
  explicit_bzero(s->key, sizeof s->key);
}

void stream_free(stream *s) {
  stream_end(s);
  free(s);
}
