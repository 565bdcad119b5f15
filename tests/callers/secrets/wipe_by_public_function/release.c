#include <stdlib.h>

void release(void *memory) { free(memory); }
