#include <stdint.h>
#include <stdlib.h>

#define R 2
enum colour { RED, GREEN, BLUE };

typedef struct { int kind; union { int i; float f; }; } tagged;
typedef struct __attribute__((annotate("scylla_tuple"))) { int a, b; } pair;
typedef union { uint64_t words[40]; uint8_t bytes[320]; tagged unused; pair both; long double odd; } block;
uint64_t second_word(const block *b) { return b->words[1] * R; }

typedef struct __attribute__((aligned(32))) { enum colour colour : 2; int64_t all : 64; } paint;
int64_t brighten(paint *p) { p->colour++; return p->all; }

typedef struct { const char *text; union { int length, size; }; } word;
int last(word w) { return w.text[w.length - 1]; }

typedef struct { unsigned char *items; unsigned count : 7, is_open : 1; } list;
void list_open(list *l) { l->items = calloc(4, 1); l->count = 4; l->is_open = 1; }
void list_close(list *l) { if (l->is_open) free(l->items); l->items = 0; l->is_open = 0; }
