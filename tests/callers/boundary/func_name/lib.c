#include <string.h>
#include "parts/hash.h"

int who(void) { return strlen(__func__); }
int run(void) { return who(); }

#define QUOTE(x) #x
#define TEXT(x) QUOTE(x)
int name_as_text(void) { return sizeof TEXT(who); }

#if __COUNTER__ == 7
int never;
#endif
int count_in_rust(void) { return __COUNTER__; }
int count_in_c(void) { return __COUNTER__; }

int line_in_c(void) { return __LINE__; }
int line_in_rust(void) { return __LINE__; }
unsigned file_in_c(void) { return hash(__FILE__) + hash(__BASE_FILE__); }
unsigned file_in_rust(void) { return hash(__FILE__) + hash(__BASE_FILE__); }
unsigned header_in_c(void) { return header(); }
unsigned header_in_rust(void) { return header(); }
unsigned date_in_c(void) { return hash(__DATE__ __TIME__ __TIMESTAMP__); }
unsigned date_in_rust(void) { return hash(__DATE__ __TIME__ __TIMESTAMP__); }

#line 500
#include <stddef.h>
int renumbered_in_c(void) { return __LINE__; }
int renumbered_in_rust(void) { return __LINE__; }
