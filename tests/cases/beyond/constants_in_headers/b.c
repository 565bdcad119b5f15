#include "key.h"

const char *other_key(void) { return &key; }
