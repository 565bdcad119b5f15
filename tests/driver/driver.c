/* Prints run(seed) for each seed below argv[1], as driver.rs does for the translation. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

uint64_t run(uint32_t seed);

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  uint32_t seeds = (uint32_t)strtoul(argv[1], NULL, 10);
  for (uint32_t seed = 0; seed < seeds; seed++) printf("\n#result %" PRIu64 "\n", run(seed));
  return 0;
}
