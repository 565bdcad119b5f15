extern const int primes[3];
int check(void);
