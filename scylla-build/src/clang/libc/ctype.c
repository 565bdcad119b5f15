/* The character classes of the C library. Locales agree on ASCII, but for the cases of `i`. */

#include "lowering.h"

#define DEFINE(name, depends_on_locale, result)                                                    \
    int __scylla_##name(int c);                                                                    \
    int name(int c)                                                                                \
    {                                                                                              \
        if (__scylla_shares_locale())                                                              \
            if (depends_on_locale) return __scylla_##name(c);                                      \
        return result;                                                                             \
    }

int isascii(int c) { return c >= 0 && c <= 0x7f; }
int isdigit(int c) { return c >= '0' && c <= '9'; }
int isxdigit(int c) { return isdigit(c) || (c >= 'a' && c <= 'f') || (c >= 'A' && c <= 'F'); }
DEFINE(isblank, !isascii(c), c == ' ' || c == '\t')
DEFINE(iscntrl, !isascii(c), (c >= 0 && c < ' ') || c == 0x7f)
DEFINE(isgraph, !isascii(c), c > ' ' && c <= '~')
DEFINE(islower, !isascii(c), c >= 'a' && c <= 'z')
DEFINE(isprint, !isascii(c), c >= ' ' && c <= '~')
DEFINE(isspace, !isascii(c), c == ' ' || (c >= '\t' && c <= '\r'))
DEFINE(isupper, !isascii(c), c >= 'A' && c <= 'Z')
DEFINE(isalpha, !isascii(c), islower(c) || isupper(c))
DEFINE(isalnum, !isascii(c), isalpha(c) || isdigit(c))
DEFINE(ispunct, !isascii(c), isgraph(c) && !isalnum(c))
DEFINE(tolower, !isascii(c) || c == 'I', isupper(c) ? c - 'A' + 'a' : c)
DEFINE(toupper, !isascii(c) || c == 'i', islower(c) ? c - 'a' + 'A' : c)
