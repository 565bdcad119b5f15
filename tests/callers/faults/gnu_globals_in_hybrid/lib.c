__attribute__((weak)) unsigned hook(unsigned);
extern unsigned level __attribute__((weak));
struct table { unsigned count; unsigned short entries[]; };
struct table shared = {3, {1, 2, 3}};
static const struct table fixed = {2, {10, 20}};

unsigned in_c(unsigned i) {
  return shared.entries[i]++ + fixed.entries[i % 2] + (hook ? hook(i) : 100) + (&level ? level : 0);
}
unsigned total(unsigned i) {
  unsigned sum = in_c(i);
  return sum + shared.entries[i] + fixed.entries[1] + (hook ? hook(i) : 1000);
}
