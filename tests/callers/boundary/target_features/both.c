#ifdef __AVX2__
#define LANES 8
#else
#define LANES 2
#endif
int lanes_in_c(void) { return LANES; }
int lanes_in_rust(void) { return LANES; }
