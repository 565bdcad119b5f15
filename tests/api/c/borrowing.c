/* Structs and enums that borrow from their caller, and cursors. */
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct { uint32_t len; const uint16_t *elt; } span;
typedef struct { span fst, snd; } halves;
typedef struct { int quotient, remainder; } pair;

halves split(span all, uint32_t at) { return (halves){{at, all.elt}, {all.len - at, all.elt + at}}; }
span longer(span a, span b) { return a.len >= b.len ? a : b; }
void halve(span *s) { s->len /= 2; }
pair divide(pair both) { return (pair){both.quotient / both.remainder, both.quotient % both.remainder}; }

struct limits { int low, high; };
typedef struct scanner { const char *text; size_t at; const struct limits *limits; } scanner_t;

void scanner_start(scanner_t *s, const char *text) { *s = (scanner_t){text, 0, NULL}; }
int scanner_next(scanner_t *s)
{
    int next = s->text[s->at++];
    return s->limits && next > s->limits->high ? s->limits->high : next;
}
const char *scanner_rest(const scanner_t *s) { return s->text + s->at; }

struct sink { uint8_t *next; size_t room; };

struct sink sink_over(uint8_t *buffer, size_t room) { return (struct sink){buffer, room}; }
bool sink_put(struct sink *sink, const scanner_t *from, size_t count)
{
    if (count > sink->room) return false;
    memcpy(sink->next, from->text, count);
    sink->next += count;
    sink->room -= count;
    return true;
}

struct range { const int *next, *end; };
int range_take(struct range *r) { return r->next < r->end ? *r->next++ : -1; }
struct range range_of(const int *items, size_t count) { return (struct range){items, items + count}; }

uint32_t take_varint(const uint8_t **in)
{
    uint32_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
        uint8_t byte = *(*in)++;
        value |= (uint32_t)(byte & 0x7f) << shift;
        if (byte < 0x80) return value;
    }
}
void put_twice(uint8_t **out, uint8_t byte) { *(*out)++ = byte; *(*out)++ = byte; }
bool find(const char *text, char wanted, const char **found)
{
    for (; *text; text++) {
        if (*text == wanted) {
            if (found) *found = text;
            return true;
        }
    }
    return false;
}

enum { NUMBER, WORD, NOTHING };
struct token { int kind; union { int number; const char *word; }; };

static struct token token_at(const char *text)
{
    if (!*text) return (struct token){NOTHING};
    if (*text <= '9') return (struct token){NUMBER, .number = *text - '0'};
    return (struct token){WORD, .word = text};
}
struct token first_token(const char *text) { return token_at(text); }
void tokenise(const char *text, struct token *tokens, size_t count)
{
    for (size_t i = 0; i < count; i++) tokens[i] = token_at(text + i);
}

struct table { const struct token *rows; size_t count; };
int table_sum(struct table table)
{
    int sum = 0;
    for (size_t i = 0; i < table.count; i++) {
        if (table.rows[i].kind == NUMBER) sum += table.rows[i].number;
        if (table.rows[i].kind == WORD) sum += strlen(table.rows[i].word);
    }
    return sum;
}

struct words { uint32_t *items; size_t count; };
struct words words_counting(size_t count)
{
    struct words words = {malloc(count * sizeof *words.items), count};
    for (size_t i = 0; i < count; i++) words.items[i] = i;
    return words;
}
