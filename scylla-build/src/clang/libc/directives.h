/* Reads a format that is not known until the program runs, and calls the pieces in `conversions.h`. */

#include <assert.h>
#include <stdarg.h>

/* A width or precision that is written as `*`. */
#define FROM_ARGUMENT (-2)

struct directive {
    unsigned flags;
    int width, precision;
    /* The size of an integer argument, before promotion. */
    size_t bytes;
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
    default: return 0;
    }
}

static int parse_amount(const byte *format, size_t *i)
{
    int amount = 0;

    if (format[*i] == '*') {
        ++*i;
        return FROM_ARGUMENT;
    }
    for (; format[*i] >= '0' && format[*i] <= '9'; ++*i) amount = amount * 10 + (format[*i] - '0');
    return amount;
}

static size_t parse_length(const byte *format, size_t *i)
{
    byte letter = format[*i];

    if (letter != 'h' && letter != 'l' && letter != 'j' && letter != 'z' && letter != 't') return sizeof(int);
    bool is_doubled = format[*i + 1] == letter;
    *i += 1 + is_doubled;
    if (letter == 'h') return is_doubled ? 1 : sizeof(short);
    if (letter == 'l') return is_doubled ? sizeof(long long) : sizeof(long);
    return letter == 'j' ? sizeof(long long) : sizeof(size_t);
}

/* Writes the text up to the next conversion, and steps over that. */
static struct directive next_directive(SINK const byte *format, size_t *i)
{
    struct directive directive = {.precision = -1};

    for (; format[*i] != '%' || format[*i + 1] == '%'; ++*i) {
        if (format[*i] == 0) return directive;
        put(TO_SINK format[*i], 1);
        if (format[*i] == '%') ++*i;
    }
    for (++*i; flag_of(format[*i]) != 0; ++*i) directive.flags |= flag_of(format[*i]);
    directive.width = parse_amount(format, i);
    if (format[*i] == '.') {
        ++*i;
        directive.precision = parse_amount(format, i);
    }
    bool is_wide = format[*i] == 'l';
    directive.bytes = parse_length(format, i);

    byte letter = format[(*i)++];
    if (letter == 'X' || letter == 'A' || (letter >= 'E' && letter <= 'G')) {
        directive.flags |= UPPER_CASE;
        letter += 'a' - 'A';
    }
    bool is_text = letter == 'c' || letter == 's';
    bool is_supported_conversion = is_text ? !is_wide
        : letter == 'a' || (letter >= 'd' && letter <= 'g') || letter == 'i' || letter == 'o' ||
          letter == 'p' || letter == 'u' || letter == 'x';
    assert(is_supported_conversion);
    directive.letter = letter;
    return directive;
}

static void put_integer_argument(SINK struct directive it, unsigned long long bits)
{
    int spare = 8 * (sizeof bits - it.bytes);

    if (it.letter == 'c')
        PIECE(character)(TO_SINK bits, it.flags, it.width);
    else if (it.letter == 'd' || it.letter == 'i')
        PIECE(signed)(TO_SINK(long long)(bits << spare) >> spare, it.flags, it.width, it.precision);
    else
        PIECE(unsigned)(TO_SINK bits << spare >> spare, it.letter == 'o' ? 8 : it.letter == 'u' ? 10 : 16,
                        it.flags, it.width, it.precision);
}

void PIECE(list)(SINK const byte *format, va_list arguments)
{
    for (size_t i = 0;;) {
        struct directive it = next_directive(TO_SINK format, &i);
        if (it.width == FROM_ARGUMENT) it.width = va_arg(arguments, int);
        if (it.precision == FROM_ARGUMENT) it.precision = va_arg(arguments, int);
        switch (it.letter) {
        case 0:
            return;
        case 's':
            PIECE(text)(TO_SINK va_arg(arguments, const byte *), it.flags, it.width, it.precision);
            break;
        case 'p':
            PIECE(address)(TO_SINK(size_t) va_arg(arguments, void *), it.flags, it.width);
            break;
        case 'a':
        case 'e':
        case 'f':
        case 'g':
            PIECE(float)(TO_SINK va_arg(arguments, double), it.letter, it.flags, it.width, it.precision);
            break;
        default:
            put_integer_argument(TO_SINK it, it.bytes > sizeof(int) ? va_arg(arguments, unsigned long long)
                                                                    : va_arg(arguments, unsigned));
        }
    }
}
