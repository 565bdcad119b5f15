#include <included.h>

#ifdef OFF
#error `false` leaves a macro undefined
#endif

int vendored(void);

int hash_settings(void) {
  _Static_assert(ON && MASK == 255 && sizeof NAME == 5, "the defines are the manifest's");
  return vendored() + PRELUDE + INCLUDED + (int)(TWICE(UNROLL) * HALF);
}
