#define NAME wide
#define NUMBER uint64_t
#include "body.h"
