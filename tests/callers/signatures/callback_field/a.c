/* A sink calls whatever its owner has put in it. */
typedef struct {
  void (*on_item)(void *user, int item);
  void *user;
} sink;
void walk(const sink *s, int n) {
  for (int i = 0; i < n; i++) s->on_item(s->user, i);
}
