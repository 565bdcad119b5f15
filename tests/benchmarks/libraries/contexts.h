/* Contexts that need no heap, each with a function that does almost nothing. */
#pragma once
#include <stdint.h>

/* The caller owns this one. */
typedef struct counter { uint32_t total; } counter;

uint32_t counter_add(counter *c, uint32_t amount);

/* The library allocates this one, and the buffer in it. */
typedef struct tally tally;

tally *tally_new(void);
void tally_free(tally *t);
uint32_t tally_add(tally *t, uint32_t amount);
