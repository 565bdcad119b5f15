/* The pieces of `snprintf`. Each writes at `at` what fits in `size`, and returns where the next
 * piece starts, whether or not it fitted. */

#include <stdbool.h>
#include <stddef.h>

typedef unsigned char byte;

/* Lowering passes these as numbers. */
enum { PAD_RIGHT = 1, PAD_WITH_ZEROS = 2, SHOW_PLUS = 4, SHOW_SPACE = 8, SHOW_BASE = 16, UPPER_CASE = 32 };

static size_t put(byte *out, size_t size, size_t at, byte c, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (at + i + 1 < size) out[at + i] = c;
    return at + count;
}

/* A negative width pads on the right. */
static size_t padding(int width, size_t length)
{
    size_t columns = width < 0 ? -(long long)width : width;
    return columns > length ? columns - length : 0;
}

size_t format_text(byte *out, size_t size, size_t at, const byte *text, unsigned flags, int width, int precision)
{
    bool pad_right = (flags & PAD_RIGHT) || width < 0;
    size_t length = 0;

    while ((precision < 0 || length < (size_t)precision) && text[length] != 0) length++;
    if (!pad_right) at = put(out, size, at, ' ', padding(width, length));
    for (size_t i = 0; i < length; i++) at = put(out, size, at, text[i], 1);
    if (pad_right) at = put(out, size, at, ' ', padding(width, length));
    return at;
}

size_t format_character(byte *out, size_t size, size_t at, byte c, unsigned flags, int width)
{
    bool pad_right = (flags & PAD_RIGHT) || width < 0;

    if (!pad_right) at = put(out, size, at, ' ', padding(width, 1));
    at = put(out, size, at, c, 1);
    if (pad_right) at = put(out, size, at, ' ', padding(width, 1));
    return at;
}

static size_t put_number(byte *out, size_t size, size_t at, byte sign, unsigned long long value, unsigned base,
                         unsigned flags, int width, int precision)
{
    bool pad_right = (flags & PAD_RIGHT) || width < 0;
    bool shows_hex = (flags & SHOW_BASE) && base == 16 && value != 0;
    byte ten = flags & UPPER_CASE ? 'A' : 'a';
    byte digits[22];
    size_t count = 0;

    for (; value != 0; value /= base) {
        byte digit = value % base;
        digits[count++] = digit < 10 ? '0' + digit : ten + digit - 10;
    }
    size_t zeros = padding(precision < 0 ? 1 : precision, count);
    if ((flags & SHOW_BASE) && base == 8 && zeros == 0) zeros = 1;
    size_t spaces = padding(width, (sign != 0) + 2 * shows_hex + zeros + count);
    if ((flags & PAD_WITH_ZEROS) && !pad_right && precision < 0) {
        zeros += spaces;
        spaces = 0;
    }

    if (!pad_right) at = put(out, size, at, ' ', spaces);
    if (sign != 0) at = put(out, size, at, sign, 1);
    if (shows_hex) {
        at = put(out, size, at, '0', 1);
        at = put(out, size, at, flags & UPPER_CASE ? 'X' : 'x', 1);
    }
    at = put(out, size, at, '0', zeros);
    for (size_t i = count; i > 0; i--) at = put(out, size, at, digits[i - 1], 1);
    if (pad_right) at = put(out, size, at, ' ', spaces);
    return at;
}

size_t format_unsigned(byte *out, size_t size, size_t at, unsigned long long value, unsigned base, unsigned flags,
                       int width, int precision)
{
    return put_number(out, size, at, 0, value, base, flags, width, precision);
}

size_t format_signed(byte *out, size_t size, size_t at, long long value, unsigned flags, int width, int precision)
{
    unsigned long long magnitude = value < 0 ? -(unsigned long long)value : (unsigned long long)value;
    byte sign = value < 0 ? '-' : flags & SHOW_PLUS ? '+' : flags & SHOW_SPACE ? ' ' : 0;
    return put_number(out, size, at, sign, magnitude, 10, flags, width, precision);
}

int format_end(byte *out, size_t size, size_t at)
{
    if (size > 0) out[at < size ? at : size - 1] = 0;
    return at;
}
