typedef struct {
  int level;
} heading;
typedef int (*visitor)(int kind, const heading *detail);

int walk(visitor visit) {
  heading first = {2};
  return visit(0, 0) + visit(1, &first);
}

/* Both closures need the same adapter. */
int either(int (*left)(int), int (*right)(int), int which) {
  return (which ? right : left)(which + 10);
}
