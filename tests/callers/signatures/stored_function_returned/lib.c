/* Setting a handler gives the old one back, as `signal` does. */
typedef int (*handler)(int);
static int negate(int x) { return -x; }
static handler current = negate;
handler set_handler(handler next) { handler old = current; current = next; return old; }
int dispatch(int x) { return current(x); }
