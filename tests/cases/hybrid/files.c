// A `FILE *` is a handle that Rust carries between the functions that stay C.
#include <stdint.h>
#include <stdio.h>

static FILE *open_scratch(void) { return tmpfile(); }

static void write_number(FILE *file, uint32_t number) { fprintf(file, "%u,", number); }

static uint64_t hash_byte(uint64_t hash, uint8_t byte) { return (hash ^ byte) * 0x100000001b3u; }

static size_t read_and_close(FILE *file, uint8_t *buffer, size_t size) {
  rewind(file);
  size_t count = fread(buffer, 1, size, file);
  fclose(file);
  return count;
}

uint64_t run(uint32_t seed) {
  FILE *file = open_scratch();
  if (!file) return 0;
  for (uint32_t i = 0; i < 4; i++) write_number(file, seed << i);
  uint8_t buffer[64];
  size_t count = read_and_close(file, buffer, sizeof buffer);
  uint64_t hash = count;
  for (size_t i = 0; i < count; i++) hash = hash_byte(hash, buffer[i]);
  return hash;
}
