/* Sorting and searching, with one copy for each type of item and comparison. */

#include <stddef.h>

void *malloc(size_t size);
void free(void *memory);

/* Lowering replaces each of these with a type at the call. */
typedef struct generic_item { char unknown; } item;
typedef struct generic_key { char unknown; } key;

/* A merge sort, so that equal items keep their order, or an insertion sort if there is no memory. */
void qsort(item *items, size_t count, size_t size, int (*compare)(const item *, const item *))
{
    if (count < 2) return;
    item *merged = malloc(count * size);
    if (merged == NULL) {
        for (size_t sorted = 1; sorted < count; sorted++)
            for (size_t i = sorted; i > 0 && compare(items + (i - 1), items + i) > 0; i--) {
                item held = items[i];
                items[i] = items[i - 1];
                items[i - 1] = held;
            }
        return;
    }
    for (size_t width = 1; width < count; width *= 2) {
        for (size_t start = 0; start + width < count; start += 2 * width) {
            size_t middle = start + width;
            size_t end = count - middle < width ? count : middle + width;
            size_t left = start, right = middle;
            for (size_t i = start; i < end; i++) {
                if (right == end || (left < middle && compare(items + left, items + right) <= 0))
                    merged[i] = items[left++];
                else
                    merged[i] = items[right++];
            }
            for (size_t i = start; i < end; i++) items[i] = merged[i];
        }
    }
    free(merged);
}

item *bsearch(const key *wanted, item *items, size_t count, size_t size, int (*compare)(const key *, const item *))
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        int order = compare(wanted, items + middle);
        if (order == 0) return items + middle;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return NULL;
}

/* The same two, for items whose size is not known until the program runs. */
void sort_bytes(unsigned char *items, size_t count, size_t size, int (*compare)(const void *, const void *))
{
    if (count < 2) return;
    unsigned char *merged = malloc(count * size);
    for (size_t width = 1; width < count; width *= 2) {
        for (size_t start = 0; start + width < count; start += 2 * width) {
            size_t middle = start + width;
            size_t end = count - middle < width ? count : middle + width;
            size_t left = start, right = middle;
            for (size_t i = start; i < end; i++) {
                int is_left = right == end || (left < middle && compare(items + left * size, items + right * size) <= 0);
                __builtin_memcpy(merged + i * size, items + (is_left ? left++ : right++) * size, size);
            }
            __builtin_memcpy(items + start * size, merged + start * size, (end - start) * size);
        }
    }
    free(merged);
}

void *search_bytes(const void *wanted, unsigned char *items, size_t count, size_t size,
                   int (*compare)(const void *, const void *))
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        int order = compare(wanted, items + middle * size);
        if (order == 0) return items + middle * size;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return NULL;
}
