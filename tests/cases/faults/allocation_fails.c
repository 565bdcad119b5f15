/* Every way to allocate reports a size that cannot be had, and leaves the rest as it was. */
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* So that no compiler answers for the library. */
static void *(*volatile allocate)(size_t) = malloc;
static void *(*volatile allocate_zeros)(size_t, size_t) = calloc;
static void *(*volatile resize)(void *, size_t) = realloc;

static int make(size_t size, char **out) {
  char *block = allocate(size);
  if (block == NULL) return -errno;
  *out = block;
  return 0;
}

static int grow(uint32_t seed, size_t size) {
  char *text = malloc(8), *end = text + 3;
  if (!text) return -1;
  memcpy(text, "abc", 4);
  errno = 0;
  char *grown = resize(text, size);
  if (grown == NULL && size != 0) {
    int result = errno + end[-1 - (int)(seed % 3)];
    free(text);
    return result;
  }
  int result = grown ? grown[1] : 1000 + errno;
  free(grown);
  return result;
}

uint64_t run(uint32_t seed) {
  size_t size = seed % 3 == 0 ? SIZE_MAX - seed : seed % 3 == 1 ? SIZE_MAX / 2 - seed : seed - 2;
  char *block = NULL;
  errno = 0;
  uint64_t digest = -make(size, &block);
  free(block);

  void *aligned = NULL;
  int status = posix_memalign(&aligned, 64, size);
  digest = digest * 31 + status + (aligned == NULL);
  free(aligned);

  errno = 0;
  uint32_t *words = allocate_zeros(size, sizeof *words);
  digest = digest * 31 + (words ? 1 : errno);
  free(words);
  return digest * 10000 + grow(seed, size);
}
