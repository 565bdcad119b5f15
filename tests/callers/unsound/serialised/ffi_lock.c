// Nor may this one take the place of the lock.
int named_like_the_lock(void) { return 2; }
