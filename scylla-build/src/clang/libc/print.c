/* The pieces of `printf`. They queue their bytes, which are then sent to a stream together. */

#include <stddef.h>

typedef unsigned char byte;

/* Lowering knows this function. */
void __scylla_queue(byte c);

#define SINK
#define TO_SINK
#define PIECE(name) print_##name

static void put(byte c, size_t count)
{
    for (size_t i = 0; i < count; i++) __scylla_queue(c);
}

#include "conversions.h"
#include "directives.h"

void print_bytes(const byte *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) __scylla_queue(bytes[i]);
}
