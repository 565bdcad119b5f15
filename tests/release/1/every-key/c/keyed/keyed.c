#include <key.h>

int keyed(void) { return KEY; }
