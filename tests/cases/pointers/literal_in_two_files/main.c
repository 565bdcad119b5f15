/* A string literal has one address in every file, though rustc may copy it into each module. */
#include <stdint.h>

#include "lexer.h"

uint64_t run(uint32_t seed) {
  const char *text = "one\0two";
  struct lexer lexer = {text, text + 7};
  return (uint64_t)(2 * remaining(&lexer, text + seed % 5) + is_start(&lexer, text));
}
