/* The pieces of `printf`. They queue their bytes, which are then sent to a stream together. */

#include "lowering.h"

typedef unsigned char byte;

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

void print_error(const byte *prefix, const byte *description)
{
    if (prefix != NULL && prefix[0] != 0) {
        print_string(prefix);
        put(':', 1);
        put(' ', 1);
    }
    print_string(description);
    put('\n', 1);
}
