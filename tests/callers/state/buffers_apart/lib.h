#include <stddef.h>

typedef struct {
  const unsigned char *input;
  size_t used, size;
} source;

typedef struct adder adder;

adder *adder_new(void);
void adder_free(adder *a);
unsigned add(adder *a, source *s);
unsigned last_high_byte(const adder *a);
