#include <stddef.h>

typedef struct {
  const char *text;
  size_t length;
  int uses;
} word;

static const char *cut(const char *at, const char **text, size_t *length) {
  *text = at;
  while (*at && *at != ' ') at++;
  *length = at - *text;
  return *at ? at + 1 : at;
}

/* A dash is no word, and a dot leaves its place as it was. */
size_t split(const char *line, word *words, size_t room) {
  size_t count = 0;
  for (; *line && count < room; count++) {
    words[count].uses++;
    if (*line == '.') line += 2;
    else if (*line == '-') words[count].text = NULL, line += 2;
    else line = cut(line, &words[count].text, &words[count].length);
  }
  return count;
}
