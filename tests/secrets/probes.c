/* What the driver needs and Rust cannot say: requests to valgrind, and looks at dead memory. */
#define _GNU_SOURCE
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <valgrind/memcheck.h>

#define STACK_BYTES 16384

void make_undefined(void *data, size_t size) { VALGRIND_MAKE_MEM_UNDEFINED(data, size); }
void make_defined(void *data, size_t size) { VALGRIND_MAKE_MEM_DEFINED(data, size); }
unsigned count_errors(void) { return VALGRIND_COUNT_ERRORS; }

/* Each search clears what it looked at, so that the next is not misled. */
static bool search(char *dead, size_t size, const void *part, size_t length) {
  bool is_found = memmem(dead, size, part, length) != NULL;
  explicit_bzero(dead, size);
  return is_found;
}

bool is_left_on_stack(const void *part, size_t length) {
  char dead[STACK_BYTES];
  return search(dead, sizeof dead, part, length);
}

/* An allocator hands back the block of this size that was freed last. */
bool is_left_on_heap(const void *part, size_t length, size_t block_size) {
  char *dead = malloc(block_size);
  bool is_found = search(dead, block_size, part, length);
  free(dead);
  return is_found;
}
