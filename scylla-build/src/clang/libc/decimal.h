/* Exact arithmetic on decimal numbers, for writing and reading floats. */

#include <stdbool.h>

/* A `double`, or a point halfway between two, has at most 768 significant digits. So digits beyond
 * these matter only for being there. */
#define MOST_DIGITS 800
/* A digit times two to this power, plus a carry, fits 64 bits. */
#define LARGEST_SHIFT 57

/* Stands for 0.`digits` times ten to the power `point`. The first digit is never 0. */
struct decimal {
    unsigned char digits[MOST_DIGITS];
    int count;
    int point;
    /* Whether a digit other than 0 has been dropped from the end. */
    bool is_inexact;
};

static int digit_at(const struct decimal *number, long long position)
{
    return position >= 0 && position < number->count ? number->digits[position] : 0;
}

static void set_digit(struct decimal *number, int position, int digit)
{
    if (position < MOST_DIGITS)
        number->digits[position] = digit;
    else if (digit != 0)
        number->is_inexact = true;
}

static void set_count(struct decimal *number, int count)
{
    if (count > MOST_DIGITS) count = MOST_DIGITS;
    while (count > 0 && number->digits[count - 1] == 0) count--;
    number->count = count;
}

static void shift_left(struct decimal *number, int bits)
{
    unsigned long long carry = 0;
    int added = 0;

    for (int i = number->count - 1; i >= 0; i--) {
        carry += (unsigned long long)number->digits[i] << bits;
        number->digits[i] = carry % 10;
        carry /= 10;
    }
    for (unsigned long long rest = carry; rest != 0; rest /= 10) added++;
    for (int i = number->count - 1; i >= 0; i--) set_digit(number, i + added, number->digits[i]);
    for (int i = added - 1; i >= 0; i--, carry /= 10) number->digits[i] = carry % 10;
    number->point += added;
    set_count(number, number->count + added);
}

/* Long division, which writes behind where it reads. */
static void shift_right(struct decimal *number, int bits)
{
    unsigned long long remainder = 0;
    int count = 0;

    for (int i = 0; i < number->count || remainder != 0; i++) {
        remainder = remainder * 10 + digit_at(number, i);
        int digit = remainder >> bits;
        remainder &= (1ull << bits) - 1;
        if (digit == 0 && count == 0)
            number->point--;
        else
            set_digit(number, count++, digit);
    }
    set_count(number, count);
}

/* Multiplies by two to the `power`. */
static void scale(struct decimal *number, int power)
{
    for (; power > LARGEST_SHIFT; power -= LARGEST_SHIFT) shift_left(number, LARGEST_SHIFT);
    for (; power < -LARGEST_SHIFT; power += LARGEST_SHIFT) shift_right(number, LARGEST_SHIFT);
    if (power > 0) shift_left(number, power);
    if (power < 0) shift_right(number, -power);
}
