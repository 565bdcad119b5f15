#define ROTATE(x, n) ((x) << (n) | (x) >> (32 - (n)))
#if __GNUC__ >= 5
#define KIND 2
#else
#define KIND 3
#endif
