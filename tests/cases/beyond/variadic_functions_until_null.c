/* A list of function pointers that ends in `NULL`. */
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

typedef uint32_t (*step)(uint32_t);

static uint32_t twice(uint32_t value) { return value * 2; }

static uint32_t chain(uint32_t value, ...)
{
    va_list list;
    va_start(list, value);
    for (step next; (next = va_arg(list, step)) != NULL;) value = next(value);
    va_end(list);
    return value;
}

uint64_t run(uint32_t seed) { return chain(seed, twice, twice, NULL); }
