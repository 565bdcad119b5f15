#include "public.h"
const int primes[3] = {2, 3, 5};
static int c_is_primes(const int *p) { return p == primes; }
int check(void) { return c_is_primes(primes) + primes[2]; }
