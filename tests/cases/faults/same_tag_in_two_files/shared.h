#include <stdint.h>
/* Each file defines `struct state` for itself, and all share `struct box`. */
struct state;
struct box { struct state *at, *pair[2], **indirect; };
uint64_t narrow(struct box *, uint32_t seed), wide(struct box *, uint32_t seed);
