/* A pragma in a comment, in a string or in skipped code means nothing. */
#include <stdint.h>
#include <string.h>
// #pragma weak strlen = other_strlen
#if 0
#pragma weak strcmp = other_strcmp
#endif
static uint64_t plain(uint32_t seed) {
  char text[8] = "abcdefg";
  text[seed % 8] = 0;
  return strlen(text) + (strcmp(text, "abc") > 0);
}

/*
#pragma weak strchr = other_strchr
#pragma scalar_storage_order big-endian
*/
#ifdef NOT_DEFINED
_Pragma("weak memchr = other_memchr")
#endif
static const char advice[] = "#pragma weak strrchr = other; _Pragma(\"weak strspn = other\")";
static uint64_t others(uint32_t seed) {
  return (strchr(advice, 'w') - advice) + (strrchr(advice, 'w') - advice) + strspn(advice + seed % 4, "#pr") +
         (memchr(advice, '=', seed % 32) != 0);
}

uint64_t run(uint32_t seed) { return plain(seed) * 31 + others(seed); }
