typedef struct { const char *name; int level; } options;
extern const options default_options;
const options default_options = { 0, 6 };
int level_of(options o) { return o.name ? o.name[0] : o.level; }

const options presets[3] = { { "fast", 1 }, { "not best" + 4, 9 } };
const char *const version = "1.2";
const char *const names[] = { "one", 0, "three" };
const int squares[4] = { 0, 1, 4, 9 };
const int *const upper_half = squares + 2;
const int *const first_level = &presets[0].level;

typedef struct ring { const struct ring *next; const options *chosen; const int *values; } ring;
extern const ring head;
static const ring tail = { &head, &default_options, 0 };
const ring head = { &tail, &presets[1], squares + 2 };
int second_value(const ring *r) { return r->values[1] + r->next->chosen->level; }

enum kind { NUMBER, TEXT };
typedef struct { enum kind kind; union { int number; const char *text; }; } value;
const value greeting = { TEXT, { .text = "hi" } };
int first_of(value v) {
  switch (v.kind) {
  case NUMBER: return v.number;
  case TEXT: return v.text[0];
  }
  return 0;
}
