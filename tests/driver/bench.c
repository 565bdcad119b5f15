/* Times argv[1] calls of run, on seeds 0 to 63 in turn. The C and the Rust are both linked to this one
   driver, so that only they differ. Prints a digest, nanoseconds and peak resident memory. */
#define _POSIX_C_SOURCE 200809L
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

uint64_t run(uint32_t seed);

static uint64_t nanoseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return (uint64_t)now.tv_sec * 1000000000u + (uint64_t)now.tv_nsec;
}

/* 0 without Linux's /proc. getrusage would count the memory of the process that started us. */
static unsigned long peak_kibibytes(void) {
  unsigned long peak = 0;
  char line[256];
  FILE *status = fopen("/proc/self/status", "r");
  if (!status) return 0;
  while (fgets(line, sizeof line, status)) sscanf(line, "VmHWM: %lu", &peak);
  fclose(status);
  return peak;
}

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  uint32_t seeds = (uint32_t)strtoul(argv[1], NULL, 10);
  uint64_t digest = 0, start = nanoseconds();
  for (uint32_t seed = 0; seed < seeds; seed++) digest = digest * 1099511628211u ^ run(seed % 64);
  uint64_t elapsed = nanoseconds() - start;
  printf("\n%" PRIu64 " %" PRIu64 " %lu\n", digest, elapsed, peak_kibibytes());
  return 0;
}
