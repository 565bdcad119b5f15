/* The functions of the C library that read floats from text, correctly rounded. */

#include <ctype.h>
#include <errno.h>
#include <stddef.h>

#include "ascii.h"
#include "decimal.h"
#include "lowering.h"

/* Far beyond where every value is zero or infinite, and far from overflowing. */
#define LARGEST_EXPONENT 1000000000

typedef unsigned char byte;

unsigned long long strtoull(const char *text, char **end, int base);

/* Its magnitude is `significand` times two to the `exponent`, and a little more if `is_inexact`. */
struct parsed_float {
    unsigned long long significand;
    long long exponent;
    /* How much of the text it takes up: 0 if there is no number. */
    size_t length;
    bool is_inexact, is_negative, is_infinite, is_nan;
};

static bool has_word(const byte *text, size_t at, const byte *word)
{
    for (size_t i = 0; word[i] != 0; i++)
        if (lower_case(text[at + i]) != word[i]) return false;
    return true;
}

/* How many bytes the decimal point takes up, or 0 if it is not at `at`. */
static size_t point_length(const byte *text, size_t at)
{
    if (__scylla_shares_locale()) {
        size_t length = 0;
        for (; __scylla_decimal_point(length) != 0; length++)
            if (text[at + length] != __scylla_decimal_point(length)) return 0;
        return length;
    }
    return text[at] == '.';
}

/* Steps over an exponent if there is one. */
static long long parse_exponent(const byte *text, size_t *at, byte letter)
{
    size_t i = *at;
    long long exponent = 0;

    if (lower_case(text[i++]) != letter) return 0;
    bool is_negative = text[i] == '-';
    if (text[i] == '-' || text[i] == '+') i++;
    for (; isdigit(text[i]); *at = ++i)
        if (exponent < LARGEST_EXPONENT) exponent = exponent * 10 + (text[i] - '0');
    return is_negative ? -exponent : exponent;
}

static void parse_hexadecimal(struct parsed_float *number, const byte *text, size_t i)
{
    bool is_fraction = false;

    for (; isxdigit(text[i]) || (!is_fraction && point_length(text, i) > 0); i++) {
        if (!isxdigit(text[i])) {
            i += point_length(text, i) - 1;
            is_fraction = true;
            continue;
        }
        int digit = isdigit(text[i]) ? text[i] - '0' : lower_case(text[i]) - 'a' + 10;
        if (number->significand >> 60 == 0) {
            number->significand = number->significand << 4 | digit;
        } else {
            number->is_inexact |= digit != 0;
            number->exponent += 4;
        }
        if (is_fraction) number->exponent -= 4;
    }
    number->exponent += parse_exponent(text, &i, 'p');
    number->length = i;
}

static void parse_decimal(struct parsed_float *number, const byte *text, size_t i)
{
    struct decimal decimal = {0};
    bool is_fraction = false;
    long long point = 0;
    int count = 0;

    for (; isdigit(text[i]) || (!is_fraction && point_length(text, i) > 0); i++) {
        if (!isxdigit(text[i])) {
            i += point_length(text, i) - 1;
            is_fraction = true;
        } else if (text[i] == '0' && count == 0) {
            point -= is_fraction;
        } else {
            set_digit(&decimal, count, text[i] - '0');
            count += count < MOST_DIGITS;
            point += !is_fraction;
        }
    }
    point += parse_exponent(text, &i, 'e');
    number->length = i;
    set_count(&decimal, count);
    if (decimal.count == 0) return;

    /* Scales it to 18 or 19 whole digits: more than any float needs, and no more than 64 bits hold.
     * Three bits move the point by at most one digit. */
    decimal.point = point < -400 ? -400 : point > 400 ? 400 : point;
    while (decimal.point < 18 || decimal.point > 19) {
        int power = 3 * ((decimal.point < 18 ? 18 : 19) - decimal.point);
        scale(&decimal, power);
        number->exponent -= power;
    }
    for (int at = 0; at < decimal.point; at++) number->significand = number->significand * 10 + digit_at(&decimal, at);
    number->is_inexact = decimal.is_inexact || decimal.count > decimal.point;
}

/* The bits that `nan(…)` asks for, if its brackets hold just a number. */
static unsigned long long parse_payload(const byte *text)
{
    char *end;
    unsigned long long payload = strtoull((const char *)text, &end, 0);
    return *end == ')' ? payload : 0;
}

static struct parsed_float parse_float(const byte *text)
{
    struct parsed_float number = {0};
    size_t i = 0;

    while (isspace(text[i])) i++;
    bool is_negative = text[i] == '-';
    if (text[i] == '-' || text[i] == '+') i++;
    if (has_word(text, i, (const byte *)"inf")) {
        number.is_infinite = true;
        number.length = i + (has_word(text, i, (const byte *)"infinity") ? 8 : 3);
    } else if (has_word(text, i, (const byte *)"nan")) {
        number.is_nan = true;
        number.length = i += 3;
        if (text[i] == '(') {
            size_t start = ++i;
            while ((isascii(text[i]) && isalnum(text[i])) || text[i] == '_') i++;
            if (text[i] == ')') {
                number.length = i + 1;
                if (__scylla_is_glibc()) number.significand = parse_payload(text + start);
            }
        }
    } else if (has_word(text, i, (const byte *)"0x") && isxdigit(text[i + 2 + point_length(text, i + 2)])) {
        parse_hexadecimal(&number, text, i + 2);
    } else if (isdigit(text[i + point_length(text, i)])) {
        parse_decimal(&number, text, i);
    }
    number.is_negative = is_negative && number.length > 0;
    return number;
}

/* Whether a number is too small to be normal. In IEEE 754 a machine may tell before rounding or after,
 * and glibc does as the machine does. `significand` starts with a 1. */
static bool is_tiny(long long biased, unsigned long long significand, int fraction_bits)
{
#if defined __x86_64__ || defined __i386__ || defined __riscv || defined __mips__ || defined __loongarch__
    if (biased == 0 && ~significand >> (62 - fraction_bits) == 0) return false;
#endif
    return biased < 1;
}

/* The bits of the nearest float that has fields of these widths, without its sign. */
static unsigned long long nearest(struct parsed_float number, int exponent_bits, int fraction_bits)
{
    long long largest = (1 << exponent_bits) - 1;
    unsigned long long infinity = (unsigned long long)largest << fraction_bits;

    if (number.is_nan) return infinity | 1ull << (fraction_bits - 1) | number.significand % (1ull << fraction_bits);
    if (number.is_infinite) return infinity;
    if (number.significand == 0) return 0;

    int spare = __builtin_clzll(number.significand);
    unsigned long long significand = number.significand << spare;
    long long biased = number.exponent - spare + 63 + largest / 2;
    long long dropped = 63 - fraction_bits + (biased < 1 ? 1 - biased : 0);
    if (biased >= largest || dropped > 64) {
        __scylla_set_errno(ERANGE);
        return dropped > 64 ? 0 : infinity;
    }

    unsigned long long half = 1ull << (dropped - 1);
    unsigned long long rest = significand << (64 - dropped) >> (64 - dropped);
    /* The leading bit of a normal number adds one to its exponent, and so may the rounding. */
    unsigned long long bits = significand >> (dropped - 1) >> 1;
    if (biased > 1) bits += (unsigned long long)(biased - 1) << fraction_bits;
    bits += rest > half || (rest == half && (number.is_inexact || bits % 2 == 1));
    if (bits == infinity || (is_tiny(biased, significand, fraction_bits) && (rest != 0 || number.is_inexact)))
        __scylla_set_errno(ERANGE);
    return bits;
}

#define DEFINE_CONVERSION(type, name, integer, exponent_bits, fraction_bits)                       \
    type name(const byte *text, const byte **end)                                                  \
    {                                                                                              \
        struct parsed_float number = parse_float(text);                                            \
        integer bits = nearest(number, exponent_bits, fraction_bits);                              \
        type value;                                                                                \
        bits |= (integer)number.is_negative << (exponent_bits + fraction_bits);                    \
        __builtin_memcpy(&value, &bits, sizeof value);                                             \
        if (end != NULL) *end = text + number.length;                                              \
        return value;                                                                              \
    }

DEFINE_CONVERSION(double, strtod, unsigned long long, 11, 52)
DEFINE_CONVERSION(float, strtof, __UINT32_TYPE__, 8, 23)

double atof(const byte *text) { return strtod(text, NULL); }
