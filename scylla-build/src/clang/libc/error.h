/* The texts of errors. */

#include "lowering.h"

/* Lowering knows this too. */
#define ROOM_FOR_ERROR 128

static void describe(unsigned char *text, int code)
{
    size_t length = 0;

    for (; length < ROOM_FOR_ERROR - 1; length++) {
        text[length] = __scylla_error_byte(code, length);
        if (text[length] == 0) break;
    }
    text[length] = 0;
}
