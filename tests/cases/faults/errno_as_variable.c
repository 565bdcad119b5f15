/* errno can be used as any other int. */
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>

static int fail(int code) { return errno = code, -1; }

static int through_pointer(const char *text) {
  int *error = &errno;
  *error = 0;
  strtol(text, NULL, 10);
  return *error;
}

uint64_t run(uint32_t seed) {
  int counts[8] = {0};
  errno = seed % 4;
  counts[errno] = 5;
  counts[errno++] += 2;
  errno |= 1;
  int copy = errno += 2, steps = 0;
  while (errno > 0) errno--, steps++;
  if (fail(seed % 5) < 0 && errno == 3) steps += 100;
  switch (errno) {
  case 1: steps += 1000; break;
  default: counts[errno % 8]++;
  }
  return (counts[seed % 4] * 10 + copy) * 10000 + steps + through_pointer(seed & 1 ? "99999999999999999999" : "9");
}
