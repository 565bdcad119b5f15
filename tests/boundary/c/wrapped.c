#include <stdint.h>
#include <stdlib.h>

typedef struct { uint8_t tag; uint32_t total; } tally;
typedef struct stack { struct stack *below; int value; } stack;

void scale(int16_t *out, const int16_t *in, int pairs, int16_t by) {
  for (int i = 0; i < 2 * pairs; i++) out[i] = (int16_t)((in ? in[i] : 1) * by);
}

void count(tally *into, uint32_t amount) { into->total += amount + into->tag; }

stack *push(stack *below, int value) {
  stack *top = malloc(sizeof *top);
  *top = (stack){below, value};
  return top;
}

int drain(stack *top) {
  if (!top) return 0;
  int sum = top->value + drain(top->below);
  free(top);
  return sum;
}
