#include <separator.h>

int count_words(const char *text) {
  int count = FIRST;
  for (int i = 0; text[i]; i++) count += text[i] == SEPARATOR;
  return count;
}
