/* The pieces of `sscanf`. Each reads on from where the last one stopped, unless one has failed. */

#include <ctype.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "ascii.h"

typedef unsigned char byte;

/* What the elements of `state` hold. */
enum { AT, ASSIGNED, STATUS };
enum { MATCHING, MISMATCHED, EXHAUSTED };

/* Lowering refuses a greater width for a number. */
#define WIDEST_NUMBER 64

void scan_space(const byte *text, size_t *state)
{
    while (state[STATUS] == MATCHING && isspace(text[state[AT]])) state[AT]++;
}

static bool has_input(const byte *text, size_t *state)
{
    if (state[STATUS] == MATCHING && text[state[AT]] == 0) state[STATUS] = EXHAUSTED;
    return state[STATUS] == MATCHING;
}

static void advance(size_t *state, size_t length)
{
    state[AT] += length;
    if (length == 0) state[STATUS] = MISMATCHED;
}

void scan_literal(const byte *text, size_t *state, byte wanted)
{
    if (has_input(text, state)) advance(state, text[state[AT]] == wanted);
}

/* Takes up to `width` bytes that are in `set`, or that are not, and copies them unless `out` is null. */
void scan_run(const byte *text, size_t *state, size_t width, const byte *set, bool is_negated, byte *out,
              bool terminates)
{
    size_t length = 0;

    if (!has_input(text, state)) return;
    for (; length < width && text[state[AT] + length] != 0; length++) {
        byte c = text[state[AT] + length];
        if ((strchr((const char *)set, c) != NULL) == is_negated) break;
        if (out != NULL) out[length] = c;
    }
    if (out != NULL && terminates && length > 0) out[length] = 0;
    advance(state, length);
}

/* C libraries differ on a number that breaks off, such as `0x` or `1e+`. These two functions take
 * the `length` that `strtol` or `strtod` accepts, and give what glibc's `sscanf` does. */
static size_t integer_length(const char *field, size_t length, int base)
{
    bool is_signed = field[0] == '-' || field[0] == '+';
    bool is_lone_zero = length == is_signed + 1u && field[length - 1] == '0';
    return length + (is_lone_zero && (base == 0 || base == 16) && lower_case(field[length]) == 'x');
}

static size_t float_length(const char *field, size_t length, size_t width)
{
    size_t start = field[0] == '-' || field[0] == '+';

    if (length == 0) return 0;
    if (lower_case(field[start]) == 'n') return start + 3;
    if (lower_case(field[start]) == 'i') return length == start + 3 && lower_case(field[length]) == 'i' ? 0 : length;
    bool is_hexadecimal = field[start] == '0' && lower_case(field[start + 1]) == 'x' && width != start + 2;
    if (is_hexadecimal && length == start + 1) return field[start + 2] == '.' ? start + 3 : 0;

    int letter = is_hexadecimal ? 'p' : 'e';
    for (size_t i = start; i < length; i++)
        if (lower_case(field[i]) == letter) return length;
    if (lower_case(field[length]) != letter) return length;
    return length + 1 + (field[length + 1] == '-' || field[length + 1] == '+');
}

#define READ_INTEGER(convert, field) (value = convert(field, &end, base), integer_length(field, end - field, base))
#define READ_FLOAT(convert, field) (value = convert(field, &end), float_length(field, end - field, width))

/* A `width` of 0 is no limit. */
#define DEFINE_NUMBER(type, name, read, convert, ...)                                              \
    type name(const byte *text, size_t *state, size_t width, ##__VA_ARGS__)                        \
    {                                                                                              \
        type value;                                                                                \
        scan_space(text, state);                                                                   \
        if (!has_input(text, state)) return 0;                                                     \
        const char *rest = (const char *)text + state[AT];                                         \
        if (width == 0) {                                                                          \
            char *end;                                                                             \
            advance(state, read(convert, rest));                                                   \
        } else {                                                                                   \
            char field[WIDEST_NUMBER + 1] = {0}, *end;                                             \
            strncpy(field, rest, width);                                                           \
            advance(state, read(convert, field));                                                  \
        }                                                                                          \
        return value;                                                                              \
    }

DEFINE_NUMBER(long long, scan_signed, READ_INTEGER, strtoll, int base)
DEFINE_NUMBER(unsigned long long, scan_unsigned, READ_INTEGER, strtoull, int base)
DEFINE_NUMBER(float, scan_float, READ_FLOAT, strtof)
DEFINE_NUMBER(double, scan_double, READ_FLOAT, strtod)

size_t scan_position(const size_t *state) { return state[AT]; }

/* Whether a result is to be stored. */
bool scan_assigns(size_t *state, bool is_counted)
{
    state[ASSIGNED] += is_counted && state[STATUS] == MATCHING;
    return state[STATUS] == MATCHING;
}

int scan_end(const size_t *state)
{
    return state[STATUS] == EXHAUSTED && state[ASSIGNED] == 0 ? -1 : (int)state[ASSIGNED];
}
