/* The address of new memory has the alignment that was asked for, wherever it is looked at. */
#include <stdint.h>
#include <stdlib.h>

static uint64_t misalignment(const void *pointer, size_t alignment) {
  volatile uintptr_t address = (uintptr_t)pointer;
  return address % alignment;
}

uint64_t run(uint32_t seed) {
  size_t alignment = 32u << seed % 8;
  uint8_t *bytes = aligned_alloc(alignment, alignment);
  struct { uint32_t *words; } holder;
  if (posix_memalign((void **)&holder.words, 256, 12) != 0) return 0;
  bytes[5] = holder.words[2] = seed;
  uint64_t result = misalignment(bytes + 3, alignment) << 32 | misalignment(holder.words + 1, 256) << 16;
  result += bytes[5] + holder.words[2];
  free(bytes);
  free(holder.words);
  return result;
}
