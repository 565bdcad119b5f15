/* Compiles only if the C library's headers that clang finds describe the target. */
#include <assert.h>
#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(intptr_t) == sizeof(void *) && sizeof(int64_t) == 8, "");
_Static_assert(LONG_MAX == __LONG_MAX__ && SIZE_MAX == __SIZE_MAX__, "");
#if defined __BYTE_ORDER && defined __BIG_ENDIAN
_Static_assert((__BYTE_ORDER == __BIG_ENDIAN) == (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__), "");
#endif

/* The host's headers compile for musl or Android on the same processor, but have other constants. */
#if defined __GLIBC__ && !defined __UCLIBC__ && !TARGET_IS_GNU
#error
#endif

/* Our own few headers must not end the search for musl's. */
#if TARGET_IS_MUSL && !__has_include(<stdio.h>)
#error
#endif
