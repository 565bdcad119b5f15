/* Reads a format that is not known until the program runs, and calls the pieces in `conversions.h`. */

#include <assert.h>
#include <stdarg.h>

#include "error.h"

/* Linux's `EILSEQ`. */
#define BAD_CHARACTER 84

/* A width or precision. */
struct amount {
    int value;
    /* It is written as `*`, and `value` is the number of its argument. */
    bool is_argument;
};

/* Arguments are numbered from 1, as in `%2$s`, and 0 is the next one. */
struct directive {
    int argument;
    unsigned flags;
    struct amount width, precision;
    /* The size of an integer argument, before promotion. */
    size_t bytes;
    bool is_wide;
    /* In lower case. 0 at the end of the format. */
    byte letter;
};

static unsigned flag_of(byte c)
{
    switch (c) {
    case '-': return PAD_RIGHT;
    case '0': return PAD_WITH_ZEROS;
    case '+': return SHOW_PLUS;
    case ' ': return SHOW_SPACE;
    case '#': return ALTERNATE;
    case '\'': return GROUPED;
    default: return 0;
    }
}

static int parse_digits(const byte *format, size_t *i)
{
    int value = 0;

    for (; format[*i] >= '0' && format[*i] <= '9'; ++*i) value = value * 10 + (format[*i] - '0');
    return value;
}

static int parse_argument(const byte *format, size_t *i)
{
    size_t end = *i;
    int number = parse_digits(format, &end);

    if (format[end] != '$') return 0;
    *i = end + 1;
    return number;
}

static struct amount parse_amount(const byte *format, size_t *i)
{
    if (format[*i] != '*') return (struct amount){parse_digits(format, i), false};
    ++*i;
    return (struct amount){parse_argument(format, i), true};
}

static size_t parse_length(const byte *format, size_t *i)
{
    switch (format[(*i)++]) {
    case 'h':
        if (format[*i] != 'h') return sizeof(short);
        ++*i;
        return 1;
    case 'l':
        if (format[*i] != 'l') return sizeof(long);
        ++*i;
        return sizeof(long long);
    case 'j':
    case 'q':
    case 'L':
        return sizeof(long long);
    case 'z':
    case 'Z':
    case 't':
        return sizeof(size_t);
#ifdef _WIN32
    case 'I':
        if (format[*i] != '3' && format[*i] != '6') return sizeof(size_t);
        return parse_digits(format, i) / 8;
#endif
    default:
        --*i;
        return sizeof(int);
    }
}

/* Writes the text up to the next conversion, and steps over that. */
static struct directive next_directive(SINK const byte *format, size_t *i)
{
    struct directive directive = {.precision = {-1}};

    for (; format[*i] != '%'; ++*i) {
        if (format[*i] == 0) return directive;
        put(TO_SINK format[*i], 1);
    }
    ++*i;
    directive.argument = parse_argument(format, i);
    /* In glibc `I` asks for the locale's own digits, which few have. */
    for (; flag_of(format[*i]) != 0 || (__scylla_is_glibc() && format[*i] == 'I'); ++*i)
        directive.flags |= flag_of(format[*i]);
    directive.width = parse_amount(format, i);
    if (format[*i] == '.') {
        ++*i;
        directive.precision = parse_amount(format, i);
    }
    directive.is_wide = format[*i] == 'l' || format[*i] == 'C';
    directive.bytes = parse_length(format, i);

    byte letter = format[(*i)++];
    assert(letter != 0);
    if (letter == 'X' || (letter >= 'A' && letter <= 'C') || (letter >= 'E' && letter <= 'G')) {
        directive.flags |= UPPER_CASE;
        letter += 'a' - 'A';
    }
    directive.letter = letter;
    return directive;
}

/* The "C" locale has only ASCII. */
static bool put_wide_character(SINK unsigned code, unsigned flags, int width)
{
    if (code < 0x80) {
        PIECE(character)(TO_SINK code, flags, width);
        return true;
    }
    if (__scylla_shares_locale()) return put_in_locale(TO_SINK 'c', flags, width, -1, code, 0);
    __scylla_set_errno(BAD_CHARACTER);
    return false;
}

static void put_integer_argument(SINK struct directive it, unsigned long long bits)
{
    int spare = 8 * (sizeof bits - it.bytes);
    bool is_signed = it.letter == 'd' || it.letter == 'i';
    unsigned base = it.letter == 'b' ? 2 : it.letter == 'o' ? 8 : it.letter == 'x' ? 16 : 10;

    bits = is_signed ? (long long)(bits << spare) >> spare : bits << spare >> spare;
    if (__scylla_shares_locale()) {
        if ((it.flags & GROUPED) && base == 10) {
            put_in_locale(TO_SINK it.letter, it.flags, it.width.value, it.precision.value, bits, 0);
            return;
        }
    }
    if (is_signed)
        PIECE(signed)(TO_SINK bits, it.flags, it.width.value, it.precision.value);
    else
        PIECE(unsigned)(TO_SINK bits, base, it.flags, it.width.value, it.precision.value);
}

static void put_error(SINK struct directive it)
{
    if (__scylla_can_describe_errno()) {
        byte text[ROOM_FOR_ERROR];
        describe(text, __scylla_errno());
        PIECE(text)(TO_SINK text, it.flags, it.width.value, it.precision.value);
    } else {
        PIECE(text)(TO_SINK(const byte *) "Success", it.flags, it.width.value, it.precision.value);
    }
}

#define GO_TO_ARGUMENT(number)                                                                     \
    if (number != 0) {                                                                             \
        va_copy(arguments, first);                                                                 \
        __scylla_skip(arguments, number - 1);                                                      \
    }

#define READ_AMOUNT(amount)                                                                        \
    if (amount.is_argument) {                                                                      \
        GO_TO_ARGUMENT(amount.value)                                                               \
        amount.value = va_arg(arguments, int);                                                     \
    }

/* Returns false if a character has no encoding. */
bool PIECE(list)(SINK const byte *format, va_list arguments)
{
    va_list first;

    va_copy(first, arguments);
    for (size_t i = 0;;) {
        struct directive it = next_directive(TO_SINK format, &i);
        READ_AMOUNT(it.width)
        READ_AMOUNT(it.precision)
        GO_TO_ARGUMENT(it.argument)
        switch (it.letter) {
        case 0:
            return true;
        case '%':
            put(TO_SINK '%', 1);
            break;
        case 'm':
            put_error(TO_SINK it);
            break;
        case 's':
            assert(!it.is_wide);
            PIECE(text)(TO_SINK va_arg(arguments, const byte *), it.flags, it.width.value, it.precision.value);
            break;
        case 'p':
            PIECE(address)(TO_SINK(size_t) va_arg(arguments, void *), it.flags, it.width.value);
            break;
        case 'a':
        case 'e':
        case 'f':
        case 'g':
            PIECE(float)(TO_SINK va_arg(arguments, double), it.letter, it.flags, it.width.value, it.precision.value);
            break;
        case 'c': {
            unsigned code = va_arg(arguments, unsigned);
            if (!it.is_wide)
                PIECE(character)(TO_SINK code, it.flags, it.width.value);
            else if (!put_wide_character(TO_SINK code, it.flags, it.width.value))
                return false;
            break;
        }
        case 'b':
        case 'd':
        case 'i':
        case 'o':
        case 'u':
        case 'x':
            put_integer_argument(TO_SINK it, it.bytes > sizeof(int) ? va_arg(arguments, unsigned long long)
                                                                    : va_arg(arguments, unsigned));
            break;
        default:
            assert(!"the format has an unknown conversion");
        }
    }
}
