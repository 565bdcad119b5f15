#include <stddef.h>

typedef struct {
  unsigned char bytes[8];
  unsigned char *at;
} sink;

void rewind_sink(sink *s) { s->at = s->bytes; }
void put(sink *s, unsigned char byte) { *s->at++ = byte; }
int is_own(const sink *s) { return s->at == s->bytes + 2; }
