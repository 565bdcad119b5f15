/* Our own C library gives what the system's does. */
#include <arpa/inet.h>
#include <assert.h>
#include <ctype.h>
#include <endian.h>
#include <errno.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static uint64_t mix(uint64_t h, uint64_t v) { return (h ^ h >> 29) * 1099511628211u ^ v; }

static uint64_t text(uint64_t h, const char *s) { while (*s) h = mix(h, *s++); return h; }
static int by_row(const void *a, const void *b) { return memcmp(a, b, 3); }

uint64_t run(uint32_t seed)
{
    static const char *const numbers[] = {"0", "  -12x", "+0x", "0X1F", "089", "zz", "9223372036854775807", "9223372036854775808",
                                          "-9223372036854775808", "-9223372036854775809", "18446744073709551616", "-1", ""};
    static const int bases[] = {0, 10, 16, 36, 2};
    int (*const classes[])(int) = {isalnum, isalpha, isblank, iscntrl, isdigit, isgraph, islower, isprint, ispunct, isspace, isupper, isxdigit};
    const char *number = numbers[seed % 13];
    char line[96], words[] = ",a,,bc, d", rows[4][3] = {"zb", "ab", "za", "b"}, *end, *copy = strdup(number);
    uint64_t h = seed;
    int n = seed * 997 - 20000;
    double whole;

    assert(copy != NULL);
    for (int c = seed * 4 - 1; c < (int)seed * 4 + 4; c++) {
        for (int i = 0; i < 12; i++) h = mix(h, !classes[i](c));
        h = mix(h, toupper(c) * 256 + tolower(c) + !isdigit(c));
    }
    errno = 0;
    h = mix(h, strtoll(number, &end, bases[seed % 5]));
    h = mix(mix(h, end - number), errno == ERANGE);
    h = mix(h, strtoul(copy, NULL, bases[seed % 5]));
    h = mix(h, atoi(numbers[seed % 6]) + labs(n));
    free(copy);
    for (char *word = strtok(words, ", "); word; word = strtok(NULL, ", ")) h = text(h, word);
    h = mix(h, (strcasecmp("aBc", "Abd") < 0) + strnlen(number, 3) + (strpbrk(number, "x9") != NULL));
    h = mix(h, snprintf(line, seed + 1, "%d|%5u|%-6x|%#X|%+.3d|%#o|%%|%c", n, seed, n, seed, n % 100, seed, 'a' + seed % 26));
    h = text(h, line);
    sprintf(line, "%08d|%*s|%.*s|%hhd|%hu|%zu|% lld|%.0d|%-3c|", n, (int)seed % 9 - 4, "ab", (int)seed % 4, "xyz", n, n,
            sizeof line, (long long)n * n * n, seed & 1, 'q');
    h = text(h, strncat(line, number, 4));
    h = mix(h, snprintf(NULL, 0, "%s", number));
    h = mix(mix(mix(h, htonl(n)), ntohs(n)), htobe64(n) + le32toh(n));
    h = mix(h, (long)(1000 * modf(n / 7.0, &whole)));
    h = mix(h, (long)whole + lround(n / 8.0) + (long)floorf(n / 3.0f) + (long)(pow(2, seed % 9) * fabs(-1.5)));
    rows[1][0] += seed % 26;
    qsort(rows, 4, sizeof rows[0], by_row);
    h = text(text(h, rows[0]), rows[2]);
    explicit_bzero(line, 4);
    copy = memset(calloc(seed + 1, 2), 1, 1);
    h = mix(h, line[3] + copy[0] + copy[1]);
    free(copy);
    return h;
}
