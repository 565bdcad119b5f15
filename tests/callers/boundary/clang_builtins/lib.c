#include "port.h"
#include "port.h"
unsigned rotate_in_c(unsigned x) { return ROTATE(x, 4); }
unsigned rotate_in_rust(unsigned x) { return ROTATE(x, 4); }
int kind_in_c(void) { return KIND; }
int kind_in_rust(void) { return KIND; }
