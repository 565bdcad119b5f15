/* What `strerror` and `perror` say. */

#include "error.h"

void error_describe(unsigned char *text, int code) { describe(text, code); }
