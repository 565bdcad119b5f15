static unsigned char arena[256 << 20];
int poke(unsigned at) { return ++arena[at]; }
