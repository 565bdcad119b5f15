/* The twin of expat.rs. */
#include <stdlib.h>
#include <string.h>
#include "data.h"
#include "expat.h"

enum { RECORDS = 200, WORDS = 64, REPEATS = 10 };

static uint64_t digest;

static void on_text(void *data, const char *piece, int length) { digest = fold(digest, (const uint8_t *)piece, length); }
static void note_string(void *data, const char *string) { on_text(data, string, strlen(string)); }

static void on_start(void *data, const char *name, const char **attributes) {
  note_string(data, name);
  while (*attributes) note_string(data, *attributes++);
}

static char *put(char *out, const void *bytes, size_t len) { return (char *)memcpy(out, bytes, len) + len; }
static char *put_string(char *out, const char *string) { return put(out, string, strlen(string)); }

static char *put_records(char *out, uint32_t seed) {
  uint8_t text[RECORDS * WORDS];
  fill_text(text, sizeof text, seed);
  for (uint8_t *words = text; words < text + sizeof text; words += WORDS) {
    out = put(put_string(out, "<book id=\""), words, 8);
    out = put(put_string(out, "\" lang=\"en\">\n  <title>"), words + 8, 16);
    out = put(put_string(out, "</title>\n  <summary>&lt;"), words + 24, WORDS - 24);
    out = put_string(out, "</summary><sold/>\n</book>\n");
  }
  return out;
}

static void parse(XML_Parser parser, const char *piece, int length, int is_last) {
  if (XML_Parse(parser, piece, length, is_last) != XML_STATUS_OK) abort();
}

uint64_t run(uint32_t seed) {
  digest = 0;
  XML_Parser parser = XML_ParserCreate(NULL);
  XML_SetStartElementHandler(parser, on_start);
  XML_SetEndElementHandler(parser, note_string);
  XML_SetCharacterDataHandler(parser, on_text);

  char *records = malloc(RECORDS * (WORDS + 100));
  int len = put_records(records, seed) - records;
  parse(parser, "<shelf>", 7, 0);
  for (int i = 0; i < REPEATS; i++)
    for (int at = 0; at < len; at += 8192) parse(parser, records + at, len - at < 8192 ? len - at : 8192, 0);
  parse(parser, "</shelf>", 8, 1);
  XML_ParserFree(parser);
  free(records);
  return digest;
}
