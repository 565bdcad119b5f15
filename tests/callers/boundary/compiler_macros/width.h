/* Included once for each width. */
#if WIDTH == 1
enum { NARROW = __GNUC__ };
#elif defined __clang__ /* A comment
#else
  of several lines. */ || \
    defined OTHER
enum { WIDE = 5 };
#else
enum { WIDE = 6 };
#endif
#undef WIDTH
