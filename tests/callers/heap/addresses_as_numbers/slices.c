#include <stddef.h>
#include <stdint.h>

void mark_aligned(uint8_t *bytes) { *(uint8_t *)(((uintptr_t)bytes + 7) & ~(uintptr_t)7) = 1; }

int read_at(const int *items, size_t index) { return *(const int *)((uintptr_t)items + index * sizeof *items); }

static int is_marker(const char *text) { return text == (const char *)-1; }
int first_or_marker(const char *text, int marked) { return is_marker(marked ? (const char *)-1 : text) ? -1 : *text; }
