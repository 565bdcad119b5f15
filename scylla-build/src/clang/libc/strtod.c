/* The functions of the C library that read floats from text, correctly rounded. */

#include <ctype.h>
#include <errno.h>
#include <stddef.h>

#include "decimal.h"

/* Far beyond where every value is zero or infinite, and far from overflowing. */
#define LARGEST_EXPONENT 1000000000

typedef unsigned char byte;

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
        if (tolower(text[at + i]) != word[i]) return false;
    return true;
}

/* Steps over an exponent if there is one. */
static long long parse_exponent(const byte *text, size_t *at, byte letter)
{
    size_t i = *at;
    long long exponent = 0;

    if (tolower(text[i++]) != letter) return 0;
    bool is_negative = text[i] == '-';
    if (text[i] == '-' || text[i] == '+') i++;
    for (; isdigit(text[i]); *at = ++i)
        if (exponent < LARGEST_EXPONENT) exponent = exponent * 10 + (text[i] - '0');
    return is_negative ? -exponent : exponent;
}

static void parse_hexadecimal(struct parsed_float *number, const byte *text, size_t i)
{
    bool is_fraction = false;

    for (; isxdigit(text[i]) || (text[i] == '.' && !is_fraction); i++) {
        if (text[i] == '.') {
            is_fraction = true;
            continue;
        }
        int digit = isdigit(text[i]) ? text[i] - '0' : tolower(text[i]) - 'a' + 10;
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

    for (; isdigit(text[i]) || (text[i] == '.' && !is_fraction); i++) {
        if (text[i] == '.') {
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
            do i++;
            while (isalnum(text[i]) || text[i] == '_');
            if (text[i] == ')') number.length = i + 1;
        }
    } else if (has_word(text, i, (const byte *)"0x") && isxdigit(text[i + 2 + (text[i + 2] == '.')])) {
        parse_hexadecimal(&number, text, i + 2);
    } else if (isdigit(text[i + (text[i] == '.')])) {
        parse_decimal(&number, text, i);
    }
    number.is_negative = is_negative && number.length > 0;
    return number;
}

static void report_range(void)
{
#ifdef SETS_ERRNO
    errno = ERANGE;
#endif
}

/* The bits of the nearest float that has fields of these widths, without its sign. */
static unsigned long long nearest(struct parsed_float number, int exponent_bits, int fraction_bits)
{
    long long largest = (1 << exponent_bits) - 1;
    unsigned long long infinity = (unsigned long long)largest << fraction_bits;

    if (number.is_nan) return infinity | 1ull << (fraction_bits - 1);
    if (number.is_infinite) return infinity;
    if (number.significand == 0) return 0;

    int spare = __builtin_clzll(number.significand);
    unsigned long long significand = number.significand << spare;
    long long biased = number.exponent - spare + 63 + largest / 2;
    long long dropped = 63 - fraction_bits + (biased < 1 ? 1 - biased : 0);
    if (biased >= largest || dropped > 64) {
        report_range();
        return dropped > 64 ? 0 : infinity;
    }

    unsigned long long half = 1ull << (dropped - 1);
    unsigned long long rest = significand << (64 - dropped) >> (64 - dropped);
    /* The leading bit of a normal number adds one to its exponent, and so may the rounding. */
    unsigned long long bits = significand >> (dropped - 1) >> 1;
    if (biased > 1) bits += (unsigned long long)(biased - 1) << fraction_bits;
    bits += rest > half || (rest == half && (number.is_inexact || bits % 2 == 1));
    if (bits == infinity || (bits >> fraction_bits == 0 && (rest != 0 || number.is_inexact))) report_range();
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
