#include <limits.h>
#include <stddef.h>
#include <stdint.h>

struct mixed { char first; double real; long number; void *pointer; long long wide; short last; };
struct bits { char small : 3; int large : 9; };

#define MIXED_SIZE sizeof(struct mixed)
#define MIXED_ALIGNMENT _Alignof(struct mixed)
#define WIDE_OFFSET offsetof(struct mixed, wide)
#define BITS_SIZE sizeof(struct bits)
#define LARGEST_LONG LONG_MAX
#define LARGEST_SIZE (SIZE_MAX + 0ull)
#define SMALLEST_CHAR CHAR_MIN
#define HIGH_LETTER '\xe9'
#define BIG_FIRST (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

long same_long(long x);
