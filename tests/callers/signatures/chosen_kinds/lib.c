#include <stdint.h>
#include <stdlib.h>
#include <string.h>
int64_t dot(const int *a, const int *b, uint8_t n) {
  int64_t total = 0;
  for (int i = 0; i < n; i++) total += a[i] * b[i];
  return total;
}
int fill(void *out, int size) {
  if (out) memset(out, 7, size);
  return size;
}
void negate(int *items, size_t n) { while (n--) items[n] = -items[n]; }
void negate_pair(int *items) { negate(items, 2); }
const char *extension(const char *path) { return strrchr(path, '.'); }
size_t name_length(const char *name) { return name ? strlen(name) : 0; }
int salted(uint8_t *out, const uint8_t *salt) {
  if (out) out[1] = salt ? salt[3] : 0;
  return salt != 0;
}
int first_or(const int *items, int count, int other) { return count ? *items : other; }
int checked(const int *value) { return value ? *value : -1; }
void next(uint8_t *byte) { ++*byte; }

static int *kept;
void keep(int *items) { kept = items; }
int kept_at(int index) { return kept[index]; }
