/* Calls the function that the first argument numbers, on the arguments in the standard input. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* C's own limit. */
#define MOST_ARGUMENTS 127

/* Each gives the size of its result. */
extern int (*const scylla_verify_calls[])(void **arguments, void *result);

/* Memory that ends where any access is a crash, so that an overrun discards the input. */
static void *guarded(size_t size) {
  const size_t page = sysconf(_SC_PAGESIZE), guard = (size_t)1 << (sizeof size < 8 ? 20 : 30);
  size_t usable = (size + page - 1) / page * page;
  char *start = mmap(0, 2 * guard + usable, PROT_NONE, MAP_PRIVATE | MAP_ANON, -1, 0);
  if (start == MAP_FAILED || mprotect(start + guard, usable, PROT_READ | PROT_WRITE)) exit(1);
  return start + guard + usable - size;
}

int main(int count, char **words) {
  void *arguments[MOST_ARGUMENTS];
  uint64_t sizes[MOST_ARGUMENTS];
  int given = 0, index, result_size;
  void *result = malloc(8);
  for (; given < MOST_ARGUMENTS && fread(&sizes[given], 8, 1, stdin) == 1; given++) {
    arguments[given] = guarded(sizes[given]);
    if (fread(arguments[given], 1, sizes[given], stdin) != sizes[given]) return 1;
  }
  result_size = scylla_verify_calls[atoi(words[count - 1])](arguments, result);
  for (index = 0; index < given; index++) fwrite(arguments[index], 1, sizes[index], stdout);
  fwrite(result, 1, result_size, stdout);
  return 0;
}
