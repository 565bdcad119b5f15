/* C uses the names of Rust types and of support modules, on a list that needs those. */
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static uint64_t mix(uint64_t h, uint64_t v) { return (h ^ h >> 29) * 1099511628211u ^ v; }

struct Option { int Some; };
struct memory { int value; struct memory *next; };
typedef struct { int *items; } Box;

static int drop(int None) { return None + 1; }
static int counted(int offsets) { return offsets * 2; }

uint64_t run(uint32_t seed)
{
    struct Option option = {seed};
    struct memory first = {1, NULL}, second = {2, &first}, *vec = malloc(sizeof *vec), *at = &second;
    Box box = {malloc(sizeof(int) * (1 + seed))};
    uint64_t h = drop(option.Some);

    *vec = second;
    first.next = vec;
    box.items[seed] = 3;
    for (int i = 0; i < 5; i++, at = at->next) h = mix(h, counted(at->value));
    h = mix(h, box.items[seed]);
    free(box.items);
    free(vec);
    return h;
}
