/* Printing, formatting and scanning, with floats rounded exactly. */
#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint64_t state;

static uint64_t next(void) {
  state = state * 6364136223846793005u + 1442695040888963407u;
  return state ^ state >> 31;
}

static int noisy(int value) { return printf("<%d>", value); }

static void print_plainly(uint32_t seed) {
  char word[] = {'a', (char)(0x80 + seed), 0, 'z'};
  uint16_t pair[2] = {0x4142, (uint16_t)(0x6162 + seed % 8)};
  int total = printf("%d%% %-5s|%#06x|%+*ld|%c|%.2s\n", noisy((int)seed), word, seed, -7, -3L * seed, 0, "abc");
  total += puts(word) >= 0;
  total += fputs("", stdout) >= 0;
  total += putchar(0x100 + 'x');
  total += fputc(-2, stdout);
  total += (int)fwrite(word, 1, sizeof word, stdout);
  total += (int)fwrite(pair, sizeof pair[0], 2, stdout);
  total += (int)fwrite(word, 0, 3, stdout);
  total += fprintf(stderr, "not compared: %u\n", seed);
  total += fflush(stdout);
  fflush(stderr);
  fflush(NULL);
  fprintf(stdout, " %d\n", total);
}

static int report(const char *format, ...) {
  char text[12];
  va_list arguments, again;
  va_start(arguments, format);
  va_copy(again, arguments);
  int length = vsnprintf(text, sizeof text, format, arguments) + vfprintf(stdout, format, again);
  va_end(again);
  va_end(arguments);
  return length + puts(text) * 0;
}

static void print_indirectly(uint32_t seed) {
  char name[] = {'n', (char)('a' + seed % 26), 0};
  state += report("%%%*.*s|%hhd|%#lX|%-3c|%s|%07.2f|%zu", -2, (int)seed % 4 - 2, name, seed * 9, -1ul - seed, 'c',
                  "text", seed / -8.0, sizeof name);
  printf(seed % 2 ? "%5hu %a\n" : "%+i %.2A\n", 70000 - (int)seed * 3000, seed / 3.0);
}

static void read_float(const char *text) {
  char *end;
  errno = 0;
  double wide = strtod(text, &end);
  int range = errno == ERANGE;
  printf("%.17g %d %d %.9g\n", wide, (int)(end - text), range, strtof(text, NULL));
}

static void print_float(double value) {
  int precision = (int)(next() % 20);
  char text[48];
  printf("%f %e %g|%+.*f|%#.*G|%012.*E|% -14.*g|%#.0f\n", value, value, value, precision, value, precision,
         value, precision, value, precision, value, value);
  printf("%d ", snprintf(text, sizeof text, "%.*e", precision * 3, value));
  snprintf(text, sizeof text, "%.*e", precision, value);
  read_float(text);
}

static void scan(const char *text) {
  int number = -1, used = -1;
  unsigned char byte = 0;
  float narrow = 0;
  double wide = 0;
  char word[8] = "", letter = '?';
  int count = sscanf(text, "%i ,%2hhx%n %7[]a-c]%c", &number, &byte, &used, word, &letter);
  printf("%d %d %d %d %s %c\n", count, number, byte, used, word, letter);
  count = sscanf(text, "%*[^ ] %lg%%%4f%5s", &wide, &narrow, word);
  printf("%d %g %g %s\n", count, wide, narrow, word);
}

uint64_t run(uint32_t seed) {
  static const double corners[] = {0.0,    -0.0,    0.5,  1.5,  2.5,    0.125,   9.9999995, 99999.25,
                                   1e-4,   9.9e-5,  1e22, 1e23, 5e-324, 1.7e308, INFINITY,  -INFINITY,
                                   NAN};
  static const char *const numbers[] = {
      "9007199254740993", "9007199254740993.00000000000000000001", "2.4703282292062327e-324",
      "2.4703282292062328e-324", "1.7976931348623159e308", " -.5e+", "0x1.00000000000008p0",
      "0x1.000000000000080000001p0", "0x.8p-1073", "0x", "-.e1", "+InFinit", "nan()x", "1e99999999999",
      "0e999", "1.00000005960464477539062501"};
  static const char *const lines[] = {"0x1f ,fff ]ab-", "-017,+a cx", "", "  ", "12;", "a 1.5e3 %.25678 rest",
                                      "7, 1e400%x"};
  state = seed;
  print_plainly(seed);
  print_indirectly(seed);
  print_float(corners[seed % 17]);
  print_float((double)(next() % 100000) / 64);
  for (int i = 0; i < 3; i++) {
    int power = (int)(next() % 2100) - 1140;
    print_float(ldexp((double)(int64_t)next(), power));
  }
  read_float(numbers[seed % 16]);
  scan(lines[seed % 7]);
  return state;
}
