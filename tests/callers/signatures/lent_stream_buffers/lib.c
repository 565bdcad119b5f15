/* Two streams. The second remembers where its last input was, and looks back at it. */
#include <stdint.h>
#include <stdlib.h>
struct stream { const uint8_t *in; size_t in_left; uint16_t *out; size_t out_left; const char *message; void *state; };
struct sum { struct stream *stream; uint16_t total; };

void stream_open(struct stream *stream) {
  struct sum *sum = calloc(1, sizeof *sum);
  sum->stream = stream;
  stream->state = sum;
}
int stream_run(struct stream *stream, int factor) {
  if (!stream || !stream->state) return -1;
  struct sum *sum = stream->state;
  for (struct stream *s = sum->stream; s->in_left && s->out_left; s->in_left--, s->out_left--)
    *s->out++ = sum->total += *s->in++ * factor;
  if (stream->in_left) stream->message = "no room";
  return 0;
}
uintptr_t stream_place(struct stream *stream) { return stream->in[0] ? (uintptr_t)stream->in : 0; }
void stream_close(struct stream *stream) { free(stream->state); stream->state = NULL; }

struct echo { const uint8_t *in; struct past { const uint8_t *last; } *past; };
int echo_run(struct echo *echo) {
  if (!echo->past) echo->past = calloc(1, sizeof *echo->past);
  int before = echo->past->last ? *echo->past->last : 0;
  echo->past->last = echo->in++;
  return before;
}
