#include <stdlib.h>

typedef struct {
  const unsigned char *next_in;
  const char *msg;
  void *state;
} stream;

enum { ENCODER = 1, DECODER };
struct encoder { stream *owner; int kind; unsigned char *history; };
struct decoder { stream *owner; unsigned kind; long total; };

void start_encoder(stream *z) {
  struct encoder *s = calloc(1, sizeof *s);
  s->owner = z, s->kind = ENCODER, s->history = calloc(4, 1);
  z->state = s;
}

void start_decoder(stream *z) {
  struct decoder *s = calloc(1, sizeof *s);
  s->owner = z, s->kind = DECODER;
  z->state = s;
}

int encode_unchecked(stream *z) { return ((struct encoder *)z->state)->history[0] += *z->next_in++; }

int encode(stream *z) {
  struct encoder *s = z->state;
  z->msg = "rejected";
  if (!s) return -1;
  if (s->owner == NULL || s->owner != z) return -2;
  if (s->kind != ENCODER) return -3;
  z->msg = NULL;
  return encode_unchecked(z);
}

void end_encoder(stream *z) {
  free(((struct encoder *)z->state)->history);
  free(z->state);
  z->state = NULL;
}
