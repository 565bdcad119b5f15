#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
long long total(const char *kinds, ...) {
  va_list list;
  long long sum = 0;
  va_start(list, kinds);
  for (; *kinds; kinds++) {
    if (*kinds == 'i') sum += va_arg(list, int);
    if (*kinds == 'c') sum += (unsigned char)va_arg(list, unsigned);
    if (*kinds == 'l') sum += va_arg(list, long long);
    if (*kinds == 'd') sum += 2 * va_arg(list, double);
  }
  va_end(list);
  return sum;
}
long long total_in_c(void) { return total("id", 1, 1.5); }

size_t join(char *out, ...) {
  va_list list;
  va_start(list, out);
  *out = 0;
  for (const char *part; (part = va_arg(list, const char *));) strcat(out, part);
  va_end(list);
  return strlen(out);
}

int distance(int unused, ...) {
  va_list list;
  va_start(list, unused);
  const char *from = va_arg(list, const char *), *to = va_arg(list, const char *);
  va_end(list);
  return to - from;
}

int format_list(char *out, size_t room, const char *format, va_list list) {
  return vsnprintf(out, room, format, list);
}
int format(char *out, size_t room, const char *format, ...) {
  va_list list;
  va_start(list, format);
  int length = format_list(out, room, format, list);
  va_end(list);
  return length;
}
int ignore(int arguments, ...) { return arguments; }

struct line { struct line *next; char text[16]; };
struct line *add_line(struct line *next, const char *format, ...) {
  struct line *line = malloc(sizeof *line);
  va_list list;
  va_start(list, format);
  vsnprintf(line->text, sizeof line->text, format, list);
  va_end(list);
  line->next = next;
  return line;
}
struct line *first_line(void) { return add_line(NULL, "%s", "a"); }
size_t text_length(const struct line *line) {
  return line ? strlen(line->text) + text_length(line->next) : 0;
}
