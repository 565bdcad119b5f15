/* A parser that gives pointers into its input, and looks back from them to trim spaces. */
#include <stddef.h>
struct pair { const char *key; size_t key_length; const char *value; size_t value_length; };

static const char *take(const char *at, const char *end, char stop, const char **word, size_t *length) {
  *word = at;
  while (at != end && *at != stop) at++;
  *length = at - *word;
  return at == end ? at : at + 1;
}

int parse(const char *text, size_t size, const char **title, size_t *title_length, struct pair *pairs, size_t *count) {
  const char *at = text, *end = text + size;
  size_t room = *count;
  *title = NULL;
  *count = 0;
  at = take(at, end, ':', title, title_length);
  while (*title_length && **title == ' ') ++*title, --*title_length;
  for (; at != end && *count < room; ++*count) {
    const char *value, *value_end;
    size_t length;
    at = take(at, end, '=', &pairs[*count].key, &pairs[*count].key_length);
    at = take(at, end, ';', &value, &length);
    for (value_end = value + length; value_end != value && *(value_end - 1) == ' ';) --value_end;
    pairs[*count].value = value;
    pairs[*count].value_length = value_end - value;
  }
  return (int)(at - text);
}
