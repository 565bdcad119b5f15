#include "lib.h"
void push(struct buf *b, unsigned char c) { b->data[b->len++] = c; }
