/* Each function uses a pointer that is made of a number. That is no address unless `wrong` is 0. */
#include <stdint.h>

static int seven(void) { return 7; }

int made_up_function(int wrong) { return ((int (*)(void))((uintptr_t)seven + wrong))(); }

int marker_called(int wrong) { return (wrong ? (int (*)(void))1 : seven)(); }

int made_up_object(int wrong) {
  int value = 7;
  return *(int *)((uintptr_t)&value + (uintptr_t)wrong * sizeof value);
}

int marker_followed(int wrong) {
  int value = 7, *pointer = wrong ? (int *)-1 : &value;
  return *pointer;
}
