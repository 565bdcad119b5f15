/* A library's own `isdigit` does not change what the C library's `atoi` does. */
#include <stdint.h>
#include <stdlib.h>

int isdigit(int c) { return c == '1'; }

uint64_t run(uint32_t seed)
{
    char text[] = {'1', '0' + seed % 10, '3', 0};
    return atoi(text);
}
