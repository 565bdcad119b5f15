#include <stdarg.h>
static int counter;
int bump(int by) { return counter += by; }
int count(int n, ...) {
  va_list list;
  int last = 0;
  va_start(list, n);
  while (n--) last = bump(va_arg(list, int));
  va_end(list);
  return last;
}
