struct buf {
  union { unsigned len; float other; };
  unsigned char data[32];
};
void push(struct buf *b, unsigned char c) {
  if (b->len == 32) b->len = 0;
  b->data[b->len++] = c;
}
