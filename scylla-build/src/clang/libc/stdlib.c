/* The functions of the C library that read integers from text. */

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

#include "ascii.h"
#include "lowering.h"

typedef unsigned char byte;

struct scanned_integer {
    unsigned long long magnitude;
    /* How much of the text it takes up: 0 if there are no digits. */
    size_t length;
    bool negative;
    bool too_large;
};

/* Above every base if `c` is not a digit. */
static int digit_value(int c)
{
    if (isdigit(c)) return c - '0';
    if (lower_case(c) >= 'a' && lower_case(c) <= 'z') return lower_case(c) - 'a' + 10;
    return 36;
}

static struct scanned_integer scan_integer(const byte *text, int base)
{
    struct scanned_integer number = {0};
    size_t i = 0;

    if (base < 0 || base == 1 || base > 36) {
        __scylla_set_errno(EINVAL);
        return number;
    }
    while (isspace(text[i])) i++;
    number.negative = text[i] == '-';
    if (text[i] == '-' || text[i] == '+') i++;
    if ((base == 0 || base == 16) && text[i] == '0' && lower_case(text[i + 1]) == 'x' && isxdigit(text[i + 2])) {
        base = 16;
        i += 2;
    } else if (base == 0) {
        base = text[i] == '0' ? 8 : 10;
    }
    for (; digit_value(text[i]) < base; i++) {
        unsigned long long digit = digit_value(text[i]);
        if (number.magnitude > (ULLONG_MAX - digit) / base) number.too_large = true;
        number.magnitude = number.magnitude * base + digit;
        number.length = i + 1;
    }
    return number;
}

static long long clamp_signed(struct scanned_integer number, long long largest)
{
    if (number.too_large || number.magnitude > (unsigned long long)largest + number.negative) {
        __scylla_set_errno(ERANGE);
        return number.negative ? -largest - 1 : largest;
    }
    return number.negative ? -number.magnitude : number.magnitude;
}

static unsigned long long clamp_unsigned(struct scanned_integer number, unsigned long long largest)
{
    if (number.too_large || number.magnitude > largest) {
        __scylla_set_errno(ERANGE);
        return largest;
    }
    return number.negative ? -number.magnitude : number.magnitude;
}

#define DEFINE_CONVERSION(type, name, clamp, largest)                                              \
    type name(const byte *text, const byte **end, int base)                                        \
    {                                                                                              \
        struct scanned_integer number = scan_integer(text, base);                                  \
        if (end != NULL) *end = text + number.length;                                              \
        return clamp(number, largest);                                                             \
    }

DEFINE_CONVERSION(long, strtol, clamp_signed, LONG_MAX)
DEFINE_CONVERSION(long long, strtoll, clamp_signed, LLONG_MAX)
DEFINE_CONVERSION(long long, strtoimax, clamp_signed, LLONG_MAX)
DEFINE_CONVERSION(unsigned long, strtoul, clamp_unsigned, ULONG_MAX)
DEFINE_CONVERSION(unsigned long long, strtoull, clamp_unsigned, ULLONG_MAX)
DEFINE_CONVERSION(unsigned long long, strtoumax, clamp_unsigned, ULLONG_MAX)

long long atoll(const byte *text) { return clamp_signed(scan_integer(text, 10), LLONG_MAX); }
long atol(const byte *text) { return clamp_signed(scan_integer(text, 10), LONG_MAX); }
int atoi(const byte *text) { return atol(text); }
