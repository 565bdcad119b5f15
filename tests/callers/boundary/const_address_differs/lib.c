#include <stdint.h>
#include <string.h>
#include "marks.h"

struct kind { int size; };
const struct kind number_kind = { 4 }, text_kind = { 4 };
int c_is_number(const struct kind *kind) { return kind == &number_kind; }
int check(void) { return c_is_number(&number_kind) * 10 + c_is_number(&text_kind); }

static const short steps[4] = {1, 2, 4, 8};
static const char *const NAME = "foobar";
static const struct entry { const char *name; const short *step; const int *more; } entries[] = {
  {"bar", steps + 1, (const int[]){5, 6}},
  {"baz", steps + 3, 0},
};

int c_is_end(const char *text) { return text == END; }
int c_is_sentinel(const int *p) { return p == sentinel(); }
int c_position(const short *step) { return step - steps; }
const short *c_last(void) { return &steps[3]; }
uintptr_t c_address(void) { return (uintptr_t)steps; }
int c_is_name(const char *text) { return text == NAME; }
int c_find(const char *name) { return name == entries[0].name ? 0 : name == entries[1].name ? 1 : -1; }
int c_is_more(const int *more) { return more == entries[0].more; }

#define REQUIRE(condition) if (!(condition)) return __LINE__

int others(void) {
  REQUIRE(c_is_end(END) && END[1] == 'n');
  REQUIRE(c_is_sentinel(sentinel()) && *sentinel() == 7);
  REQUIRE(c_position(steps + 2) == 2 && c_position(entries[1].step) == 3);
  REQUIRE(c_last() == steps + 3 && *c_last() == 8);
  REQUIRE(c_address() == (uintptr_t)steps);
  REQUIRE(c_find(entries[0].name) == 0 && c_find(entries[1].name) == 1);
  REQUIRE(c_is_name(NAME) && strlen(NAME) == 6 && strlen(entries[0].name) == 3);
  REQUIRE(c_is_more(entries[0].more) && entries[0].more[1] == 6 && *entries[0].step == 2);
  return 0;
}
