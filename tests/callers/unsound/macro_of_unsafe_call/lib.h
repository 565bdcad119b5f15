struct buf {
  unsigned len;
  unsigned char data[32];
};
void push(struct buf *b, unsigned char c);
#define push_zero(b) push(b, 0)
