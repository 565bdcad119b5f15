/* `va_arg` reads a pointer to a struct or array as one to what it starts with. */
#include <stdarg.h>
#include <stdint.h>

struct base { uint32_t id; };
struct derived { struct base base; int extra; };

static uint32_t first(int unused, ...)
{
    va_list list;
    va_start(list, unused);
    uint32_t sum = va_arg(list, struct base *)->id;
    sum += *va_arg(list, char *);
    va_end(list);
    return sum;
}

uint64_t run(uint32_t seed)
{
    struct derived object = {{seed}, 2};
    char text[] = "ab";
    return first(0, &object, &text);
}
