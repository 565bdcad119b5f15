#ifdef __clang__
static const int forced = 1;
#else
static const int forced = 2;
#endif
