/* Each file's copy of a header's constant has an address of its own. */
#include <stdint.h>
#include "key.h"

const char *other_key(void);

uint64_t run(uint32_t seed) { return seed * 2 + (other_key() == &key); }
