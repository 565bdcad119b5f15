/* Without stdio, bzip2 leaves this function to its user. */
#include <stdlib.h>

void bz_internal_error(int code) { (void)code; abort(); }
