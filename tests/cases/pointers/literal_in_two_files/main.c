/* A string literal has one address in every file, though rustc may copy it into each module. */
#include <stdint.h>

#include "lexer.h"

uint64_t run(uint32_t seed) {
  const char *text = "one\0two three"; /* A linker would merge the copies of a plain or short one. */
  struct lexer lexer = {text, text + 13};
  return (uint64_t)(2 * remaining(&lexer, text + seed % 5) + is_start(&lexer, text));
}
