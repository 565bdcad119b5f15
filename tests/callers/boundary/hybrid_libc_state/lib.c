#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static int in_c_close(int descriptor) { return close(descriptor); }
static int in_c_error(void) { return errno; }
static void in_c_print(void) { printf("b"); }

int error_from_c(void) { return in_c_close(-1) < 0 && errno == EBADF; }

int error_for_c(void) {
  errno = 0;
  strtol("99999999999999999999", NULL, 10);
  return in_c_error() == ERANGE;
}

void print(void) {
  printf("a");
  in_c_print();
  printf("c");
}

int use_german(void) { return setlocale(LC_NUMERIC, "de") != NULL; }

double read_number(const char *text) { return strtod(text, NULL); }
