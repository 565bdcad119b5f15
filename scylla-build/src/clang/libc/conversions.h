/* The conversions of the `printf` family. The file that includes this says where they write: `SINK`
 * is the parameters that `put` starts with, `TO_SINK` passes them on, and `PIECE` makes a name. */

#include "decimal.h"
#include "lowering.h"

/* Lowering passes these as numbers. */
enum { PAD_RIGHT = 1, PAD_WITH_ZEROS = 2, SHOW_PLUS = 4, SHOW_SPACE = 8, ALTERNATE = 16, UPPER_CASE = 32, GROUPED = 64 };

/* A negative width pads on the right. */
static size_t padding(int width, size_t length)
{
    size_t columns = width < 0 ? -(long long)width : width;
    return columns > length ? columns - length : 0;
}

static byte sign_of(bool is_negative, unsigned flags)
{
    return is_negative ? '-' : flags & SHOW_PLUS ? '+' : flags & SHOW_SPACE ? ' ' : 0;
}

static byte in_case(byte letter, unsigned flags)
{
    return flags & UPPER_CASE ? letter - 'a' + 'A' : letter;
}

void PIECE(string)(SINK const byte *text)
{
    for (size_t i = 0; text[i] != 0; i++) put(TO_SINK text[i], 1);
}

void PIECE(text)(SINK const byte *text, unsigned flags, int width, int precision)
{
    bool pad_right = (flags & PAD_RIGHT) || width < 0;
    size_t length = 0;

    while ((precision < 0 || length < (size_t)precision) && text[length] != 0) length++;
    if (!pad_right) put(TO_SINK ' ', padding(width, length));
    for (size_t i = 0; i < length; i++) put(TO_SINK text[i], 1);
    if (pad_right) put(TO_SINK ' ', padding(width, length));
}

void PIECE(character)(SINK byte c, unsigned flags, int width)
{
    bool pad_right = (flags & PAD_RIGHT) || width < 0;

    if (!pad_right) put(TO_SINK ' ', padding(width, 1));
    put(TO_SINK c, 1);
    if (pad_right) put(TO_SINK ' ', padding(width, 1));
}

/* Has the real C library convert a number as its locale says, and returns whether it could. */
static bool put_in_locale(SINK byte letter, unsigned flags, int width, int precision, unsigned long long integer,
                          double number)
{
    for (size_t i = 0;; i++) {
        int c = __scylla_converted_byte(letter, flags, width, precision, integer, number, i);
        if (c < 0) return c == -1;
        put(TO_SINK c, 1);
    }
}

/* Writes what goes before the `length` characters of a number, and returns how many spaces go after.
 * `base_letter` is the `x` of `0x`, or 0 for no such prefix. */
static size_t start_number(SINK byte sign, byte base_letter, size_t length, unsigned flags, int width)
{
    bool pad_right = (flags & PAD_RIGHT) || width < 0;
    size_t spare = padding(width, (sign != 0) + 2 * (base_letter != 0) + length);

    if (!pad_right && !(flags & PAD_WITH_ZEROS)) put(TO_SINK ' ', spare);
    if (sign != 0) put(TO_SINK sign, 1);
    if (base_letter != 0) {
        put(TO_SINK '0', 1);
        put(TO_SINK in_case(base_letter, flags), 1);
    }
    if (!pad_right && (flags & PAD_WITH_ZEROS)) put(TO_SINK '0', spare);
    return pad_right ? spare : 0;
}

static void put_integer(SINK byte sign, unsigned long long value, unsigned base, unsigned flags, int width,
                        int precision)
{
    byte base_letter = !(flags & ALTERNATE) || value == 0 ? 0 : base == 16 ? 'x' : base == 2 ? 'b' : 0;
    byte digits[64];
    size_t count = 0;

    for (; value != 0; value /= base) {
        byte digit = value % base;
        digits[count++] = digit < 10 ? '0' + digit : in_case('a' + digit - 10, flags);
    }
    size_t zeros = padding(precision < 0 ? 1 : precision, count);
    if ((flags & ALTERNATE) && base == 8 && zeros == 0) zeros = 1;
    if (precision >= 0) flags &= ~PAD_WITH_ZEROS;

    size_t spaces = start_number(TO_SINK sign, base_letter, zeros + count, flags, width);
    put(TO_SINK '0', zeros);
    for (size_t i = count; i > 0; i--) put(TO_SINK digits[i - 1], 1);
    put(TO_SINK ' ', spaces);
}

void PIECE(unsigned)(SINK unsigned long long value, unsigned base, unsigned flags, int width, int precision)
{
    put_integer(TO_SINK 0, value, base, flags, width, precision);
}

void PIECE(signed)(SINK long long value, unsigned flags, int width, int precision)
{
    unsigned long long magnitude = value < 0 ? -(unsigned long long)value : (unsigned long long)value;
    put_integer(TO_SINK sign_of(value < 0, flags), magnitude, 10, flags, width, precision);
}

void PIECE(address)(SINK size_t address, unsigned flags, int width)
{
    if (address == 0)
        PIECE(text)(TO_SINK(const byte *) "(nil)", flags, width, -1);
    else
        put_integer(TO_SINK 0, address, 16, flags | ALTERNATE, width, -1);
}

/* The magnitude of a finite value is the result, with 52 bits after its point, times two to `exponent`. */
static unsigned long long significand_of(double value, int *exponent)
{
    unsigned long long bits;
    __builtin_memcpy(&bits, &value, sizeof bits);
    int biased = bits >> 52 & 0x7ff;
    *exponent = value == 0 ? 0 : (biased != 0 ? biased : 1) - 1023;
    return (bits & 0xfffffffffffff) | (unsigned long long)(biased != 0) << 52;
}

static void put_hexadecimal_float(SINK byte sign, double value, unsigned flags, int width, int precision)
{
    int exponent, digits = 13;
    unsigned long long significand = significand_of(value, &exponent);

    for (; precision < 0 && digits > 0 && significand % 16 == 0; digits--) significand /= 16;
    if (precision < 0) precision = digits;
    if (precision < digits) {
        int dropped = 4 * (digits - precision);
        significand = (significand + (1ull << (dropped - 1)) - 1 + (significand >> dropped & 1)) >> dropped;
        digits = precision;
    }

    bool has_point = precision > 0 || (flags & ALTERNATE);
    size_t length = (size_t)precision + has_point + 4;
    for (int rest = exponent / 10; rest != 0; rest /= 10) length++;
    size_t spaces = start_number(TO_SINK sign, 'x', length, flags, width);
    put(TO_SINK '0' + (significand >> 4 * digits), 1);
    if (has_point) put(TO_SINK '.', 1);
    put_integer(TO_SINK 0, significand & ((1ull << 4 * digits) - 1), 16, flags & UPPER_CASE, 0, digits);
    put(TO_SINK '0', precision - digits);
    put(TO_SINK in_case('p', flags), 1);
    PIECE(signed)(TO_SINK exponent, SHOW_PLUS, 0, 1);
    put(TO_SINK ' ', spaces);
}

/* The exact magnitude of a finite value. Zero has no digits, and its point after the first. */
static void expand(struct decimal *number, double value)
{
    int exponent;
    unsigned long long significand = significand_of(value, &exponent);

    for (unsigned long long rest = significand; rest != 0; rest /= 10) number->point++;
    for (int i = number->point - 1; i >= 0; i--, significand /= 10) number->digits[i] = significand % 10;
    set_count(number, number->point);
    if (number->count == 0)
        number->point = 1;
    else
        scale(number, exponent - 52);
}

/* Rounds to the nearest number of `kept` digits, and a tie to the even one. */
static void round_to(struct decimal *number, long long kept)
{
    if (kept >= number->count) return;
    int next = digit_at(number, kept);
    bool is_tie = next == 5 && kept + 1 == number->count;
    int count = kept < 0 ? 0 : kept;

    if (is_tie ? digit_at(number, kept - 1) % 2 == 1 : next >= 5) {
        while (count > 0 && number->digits[count - 1] == 9) count--;
        if (count > 0) {
            number->digits[count - 1]++;
        } else {
            number->digits[count++] = 1;
            number->point++;
        }
    }
    set_count(number, count);
}

/* `style` is `a`, `e`, `f` or `g`. */
void PIECE(float)(SINK double value, byte style, unsigned flags, int width, int precision)
{
    byte sign = sign_of(__builtin_signbit(value), flags);
    struct decimal number = {0};
    long long decimals = precision < 0 ? 6 : precision;

    if (!__builtin_isfinite(value)) {
        bool is_nan = __builtin_isnan(value);
        size_t spaces = start_number(TO_SINK sign, 0, 3, flags & ~PAD_WITH_ZEROS, width);
        for (int i = 0; i < 3; i++) put(TO_SINK in_case(is_nan ? "nan"[i] : "inf"[i], flags), 1);
        put(TO_SINK ' ', spaces);
        return;
    }
    if (__scylla_shares_locale()) {
        if (__scylla_decimal_point(0) != '.' || (flags & GROUPED)) {
            put_in_locale(TO_SINK style, flags, width, precision, 0, value);
            return;
        }
    }
    if (style == 'a') {
        put_hexadecimal_float(TO_SINK sign, value, flags, width, precision);
        return;
    }

    expand(&number, value);
    bool has_exponent = style == 'e';
    if (style == 'g') {
        long long significant = decimals == 0 ? 1 : decimals;
        round_to(&number, significant);
        has_exponent = number.point < -3 || number.point > significant;
        decimals = (flags & ALTERNATE ? significant : number.count) - (has_exponent ? 1 : number.point);
        if (decimals < 0) decimals = 0;
    } else {
        round_to(&number, (has_exponent ? 1 : number.point) + decimals);
    }

    int point = has_exponent ? 1 : number.point;
    int whole = point > 1 ? point : 1;
    int exponent = number.point - 1;
    bool has_point = decimals > 0 || (flags & ALTERNATE);
    size_t length = whole + has_point + decimals;
    if (has_exponent) length += exponent <= -100 || exponent >= 100 ? 5 : 4;

    size_t spaces = start_number(TO_SINK sign, 0, length, flags, width);
    for (int i = point - whole; i < point; i++) put(TO_SINK '0' + digit_at(&number, i), 1);
    if (has_point) put(TO_SINK '.', 1);
    for (long long i = 0; i < decimals; i++) put(TO_SINK '0' + digit_at(&number, point + i), 1);
    if (has_exponent) {
        put(TO_SINK in_case('e', flags), 1);
        PIECE(signed)(TO_SINK exponent, SHOW_PLUS, 0, 2);
    }
    put(TO_SINK ' ', spaces);
}
