#include <stddef.h>
typedef struct { unsigned char key[64]; } context;
void init(context *c, int fill) { for (int i = 0; i < 64; i++) c->key[i] = fill; }
void wipe(void *p, size_t n) { volatile unsigned char *b = p; for (size_t i = 0; i < n; i++) b[i] = 0; }
