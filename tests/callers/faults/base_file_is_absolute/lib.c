const char *origin(void) { return __BASE_FILE__; }
const char *edited(void) { return __TIMESTAMP__; }

#include "parts/near.h"
#include <far.h>
const char *place(int which) { return which == 0 ? __FILE__ : which == 1 ? near() : far(); }
