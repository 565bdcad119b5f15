#include <stdlib.h>

typedef struct {
  const char *next_in;
  void *state;
} stream;

struct header { int kind, calls; };
struct nested { struct header header; char *text; };
struct flat { int kind, calls; long sum; };

void start_nested(stream *z) {
  struct nested *s = calloc(1, sizeof *s);
  s->header.kind = 1, z->state = s;
}

void start_flat(stream *z) {
  struct flat *s = calloc(1, sizeof *s);
  s->kind = 2, s->calls = 40, z->state = s;
}

int step(stream *z) {
  struct nested *s = z->state;
  return s->header.kind + s->header.calls + *z->next_in++;
}

void end(stream *z) { free(z->state); }
