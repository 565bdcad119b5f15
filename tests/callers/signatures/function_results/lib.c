/* Functions as results, in constant tables, and in fields that the library fills in. */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include "lib.h"

static int add(int a, int b) { return a + b; }
static int multiply(int a, int b) { return a * b; }

operation find(char sign) { return sign == '+' ? add : sign == '*' ? multiply : NULL; }
int fold(operation step, const int *items, int count) {
  int all = items[0];
  for (int i = 1; i < count; i++) all = step(all, items[i]);
  return all;
}
int square(int x) { return find('*')(x, x); }

const operation operations[3] = { add, NULL, multiply };
const operation usual = add;

static size_t fill(char *to, size_t room) { memset(to, 'x', room); return room; }
size_t (*filler(void))(char *, size_t) { return fill; }

struct command { const char *name; int (*run)(int, int); };
const struct command commands[] = { { "add", add }, { "multiply", multiply } };
int run_twice(const struct command *command, int x) { return command->run(command->run(x, x), x); }

struct machine { int total; void (*step)(struct machine *, int); };
static void count_up(struct machine *machine, int by) { if (machine) machine->total += by; }
void machine_init(struct machine *machine) { machine->total = 1; machine->step = count_up; }

struct shape { int side; int (*area)(const struct shape *); void (*destroy)(struct shape *); };
static int area(const struct shape *shape) { return shape ? shape->side * shape->side : 0; }
static void destroy(struct shape *shape) { free(shape); }
struct shape *shape_new(int side) {
  struct shape *shape = malloc(sizeof *shape);
  shape->side = side, shape->area = area, shape->destroy = destroy;
  return shape;
}

struct counter { struct counter *next; int count; int (*bump)(struct counter *); };
static int bump(struct counter *counter) { return counter ? ++counter->next->count : 0; }
struct counter *counter_new(void) {
  struct counter *counter = calloc(1, sizeof *counter);
  counter->next = counter, counter->bump = bump;
  return counter;
}
