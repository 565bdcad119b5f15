void randombytes(unsigned char *output, unsigned long n);
void mix(unsigned char *to, const unsigned char *from, const int *extra);
int aes_sum(const unsigned char *start, const unsigned char *cursor, int count);

int slow_path_double(int value) { return 2 * value; }

int kem_keypair(void) {
  unsigned char key[4];
  randombytes(key, 4);
  mix(key, key + 1, 0);
  return slow_path_double(aes_sum(key, key + 1, 2));
}
