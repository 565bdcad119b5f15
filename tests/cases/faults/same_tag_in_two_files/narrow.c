#define NAME narrow
#define NUMBER uint8_t
#include "body.h"
