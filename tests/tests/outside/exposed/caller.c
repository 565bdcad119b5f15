// Links against the library as C or as Rust, and must print the same.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct { const uint8_t *key; size_t key_length, position; } stream;

void blend(uint32_t *out, const uint32_t *left, const uint32_t *right, size_t n);
int measure(const uint8_t *begin, const uint8_t *end, size_t n, int *last);
void stream_start(stream *s, const uint8_t *key, size_t key_length);
void stream_apply(stream *s, void *data, int size);
uint16_t *squares(int count);
double halve(char c, float by);

int main(int argc, char **argv) {
  (void)argv;
  uint32_t a[8] = {1, 2, 3, 4, 5, 6, 7, 8}, b[8] = {0};
  if (argc > 1) blend(b, NULL, NULL, 8);
  for (int out = 0; out <= 4; out++)
    for (int left = 0; left <= 4; left++)
      for (int right = -1; right <= 4; right++) blend(a + out, a + left, right < 0 ? NULL : a + right, 4);
  blend(b, a, a, 8);
  blend(NULL, NULL, NULL, 0);
  for (int i = 0; i < 8; i++) printf("%u %u\n", a[i], b[i]);

  uint8_t bytes[6] = {9, 8, 7, 6, 5, 4};
  int last = 0;
  printf("%d %d ", measure(NULL, NULL, 0, NULL), measure(bytes, bytes + 6, 6, NULL));
  printf("%d\n", measure(bytes + 1, bytes + 3, 2, &last));

  stream s = {0};
  stream_start(&s, bytes, 3);
  stream_apply(&s, bytes + 1, 5);
  stream_apply(&s, NULL, -1);
  uint16_t *items = squares(5);
  printf("%d %d %zu %d %g\n", last, bytes[5], s.position, items[4], halve(-7, 2));
  free(items);
  return 0;
}
