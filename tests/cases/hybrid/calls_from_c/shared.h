#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint8_t *data;
  uint8_t *cursor;
  int capacity;
  void (*only_for_c)(void);
} writer;

extern uint32_t table[8];
extern uint32_t calls;

void mix(uint32_t *out, const uint32_t *in, size_t n);
void put(writer *w, char byte);
void fill(uint8_t *buffer, size_t *size);
uint32_t undescribed(const uint8_t *text);
uint8_t *duplicate(const uint8_t *bytes, int n);
uint64_t c_main(uint32_t seed);
